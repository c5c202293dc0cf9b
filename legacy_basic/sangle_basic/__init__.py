"""The original SANGLE-A.BAS: restored from a user's copy, run under PC-BASIC, and recorded.

Runs of genuine GW-BASIC are recorded too.
The ITU holds the listing's copyright, so this package has only digests of its lines.
"""

from sangle_basic._child import interpreter_version
from sangle_basic._errata import ERRATA, Erratum
from sangle_basic._gwbasic_recording import GwBasicRecording, GwBasicRun, read_gwbasic_recording
from sangle_basic._listing import (
    Difference,
    Listing,
    certified_digest,
    certified_lines,
    read_listing,
)
from sangle_basic._operations import operate_all
from sangle_basic._original import INPUTS, TIME_LIMIT_S, Original, Run, Transcript, path_digest
from sangle_basic._recording import Recording, read_recording

__all__ = [
    "ERRATA",
    "INPUTS",
    "TIME_LIMIT_S",
    "Difference",
    "Erratum",
    "GwBasicRecording",
    "GwBasicRun",
    "Listing",
    "Original",
    "Recording",
    "Run",
    "Transcript",
    "certified_digest",
    "certified_lines",
    "interpreter_version",
    "operate_all",
    "path_digest",
    "read_gwbasic_recording",
    "read_listing",
    "read_recording",
]
