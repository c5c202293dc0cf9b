"""Pictures and pages. They need the `plot` extra."""
