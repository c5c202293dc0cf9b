"""The differences of a program, sorted into a few groups."""
