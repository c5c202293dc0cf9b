"""Tables of paths."""
