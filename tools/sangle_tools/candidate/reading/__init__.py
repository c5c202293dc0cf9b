"""What a program printed, in its own headings, units and words."""
