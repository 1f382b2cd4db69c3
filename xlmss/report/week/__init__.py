"""The sheets of a week plan and of its replay."""
