"""What the tools need from this package beyond its public names. Any release may change it."""

from sangle_port._model import model

__all__ = ["model"]
