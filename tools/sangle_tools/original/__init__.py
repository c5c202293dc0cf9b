"""The 1992 program itself: running it over cases, recording it, restoring its listing, and its prompts."""
