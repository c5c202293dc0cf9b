"""The `sangle` command. Its commands, flags and files are public; these modules are internal."""
