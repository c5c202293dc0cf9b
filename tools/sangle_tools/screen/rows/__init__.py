"""From a batch of rows to stations, and to their results."""
