"""The certificate: its claims, their evidence, and the judging of other people's programs."""

from sangle_tools.certify.certificate import Certificate, certify
from sangle_tools.certify.claim import Claim

__all__ = ["Certificate", "Claim", "certify"]
