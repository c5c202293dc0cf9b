"""From a header and its first rows to a layout, with a file for each quantity."""
