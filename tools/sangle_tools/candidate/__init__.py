"""Someone else's program: asking it, and comparing its answers."""
