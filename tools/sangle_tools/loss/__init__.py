"""Path loss between the files and the model: one path, tables of paths, and the reader of profiles."""

from sangle_tools.loss.profile.reader import read_profile

__all__ = ["read_profile"]
