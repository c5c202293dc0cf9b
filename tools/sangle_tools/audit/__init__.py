"""Why the 1992 program and the exact answer differ, and where a user's program differs from either."""

from sangle_tools.audit.auditing import audit
from sangle_tools.audit.findings import Findings
from sangle_tools.harness.causes.shares import Audit

__all__ = ["Audit", "Findings", "audit"]
