"""Emailing a result: a clean copy of the workbook, a draft, and sending it only when asked."""
