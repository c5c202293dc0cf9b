"""Putting cases to a program: as a table, at the 1992 prompts, or as the arguments of a function."""
