"""The claims of a certificate, each with its evidence."""
