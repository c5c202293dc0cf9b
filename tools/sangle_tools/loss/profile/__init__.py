"""Profile files."""
