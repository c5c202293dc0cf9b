"""Screening a licence register: every row against the orbit."""

from sangle_tools.screen.screening import Screening, screen

__all__ = ["Screening", "screen"]
