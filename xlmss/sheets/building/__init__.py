"""From tables to the model, with the checks that look at more than one cell."""
