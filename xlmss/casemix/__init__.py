"""Spreading a weekly case mix over sessions, so that the peaks of beds and nurses are low."""
