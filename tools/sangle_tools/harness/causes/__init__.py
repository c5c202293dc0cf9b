"""Why the 1992 program differs from the exact answer in one case."""
