"""The result sheets of a loading, and of its replay."""
