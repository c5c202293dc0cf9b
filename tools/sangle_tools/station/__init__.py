"""One site, its verdict in words, and the chart of its sky."""
