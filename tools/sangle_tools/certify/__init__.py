"""The certificate: its claims, their evidence, and the judging of other people's programs."""

from typing import TYPE_CHECKING

from sangle_tools.support.lazy import lazy_names

__all__ = ["Certificate", "Claim", "certify", "judge", "verify"]

if TYPE_CHECKING:
    from sangle_tools.certify.certificate import Certificate, certify, judge
    from sangle_tools.certify.claims.claim import Claim
    from sangle_tools.certify.verification import verify
else:
    __getattr__ = lazy_names(
        __name__, certificate="Certificate certify judge", verification="verify", **{"claims.claim": "Claim"}
    )
