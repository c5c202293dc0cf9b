"""Why the 1992 program and the exact answer differ."""

from sangle_tools.audit.auditing import Findings, audit
from sangle_tools.audit.causes import Audit

__all__ = ["Audit", "Findings", "audit"]
