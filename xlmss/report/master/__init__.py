"""The sheets of a master schedule."""
