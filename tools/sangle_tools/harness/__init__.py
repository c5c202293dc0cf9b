"""Cases of the 1992 program, their answers, and the hunt for differences."""
