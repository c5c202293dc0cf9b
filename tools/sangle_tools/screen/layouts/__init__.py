"""Which column plays which role: as found, as the flags say, and as a file keeps it."""
