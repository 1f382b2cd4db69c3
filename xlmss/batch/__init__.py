"""Run all on many workbooks at once, with an index of how each one went."""
