"""The jobs of the `sangle` command. Only the names in each job's `__all__` are public."""
