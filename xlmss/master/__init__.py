"""The master surgery schedule: its rules and cost, then the methods that search for a better one."""
