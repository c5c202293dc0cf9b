"""From results to the table, the summary and the page."""
