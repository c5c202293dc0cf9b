"""The claims of the certificate, and the harness that gathers their evidence."""
