"""From cells as people type them to typed values. What a cell leaves open is decided for its whole column."""
