"""Screening a licence register: every row against the orbit."""
