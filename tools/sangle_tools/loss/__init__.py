"""What `sangle loss` does between the files and the model: one path, its report, and tables of paths."""
