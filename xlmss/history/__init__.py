"""From a case log to blocks, distributions and durations, and the forecast against what happened."""
