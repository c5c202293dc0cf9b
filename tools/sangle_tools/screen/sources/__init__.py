"""From a file, an archive or a folder to batches of rows."""
