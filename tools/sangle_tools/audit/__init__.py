"""Why the 1992 program and the exact answer differ."""
