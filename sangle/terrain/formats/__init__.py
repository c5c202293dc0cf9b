"""Terrain files: finding them, what they declare, and their samples."""
