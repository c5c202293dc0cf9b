"""What the tools need from this package beyond its public names. Any release may change it."""

from sangle_basic._listing import model_digests, uncertified_lines, write_listing

__all__ = ["model_digests", "uncertified_lines", "write_listing"]
