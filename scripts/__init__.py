"""Campaigns for maintainers, too long or too heavy for the test suite."""
