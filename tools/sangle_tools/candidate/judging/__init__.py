"""Holding the replies of a program to a standard."""
