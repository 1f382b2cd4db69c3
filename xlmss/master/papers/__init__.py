"""The master-schedule methods of two papers, which the comments call the report and the case study.

Beliën and Demeulemeester, Integer programming for building robust surgery schedules (2004).
Beliën, Demeulemeester and Cardoen, Journal of Scheduling 12 (2009).
"""
