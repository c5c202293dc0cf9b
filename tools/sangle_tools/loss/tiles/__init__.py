"""The open terrain that a job needs, and fetching it."""
