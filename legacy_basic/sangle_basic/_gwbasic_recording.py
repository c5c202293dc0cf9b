"""Recorded runs of the original under genuine GW-BASIC, which cannot be run from here.

The file is laid out as a recording of PC-BASIC is, but is a format of its own, since it holds less: its
header lists what was not recorded. Each row has the fields of `GwBasicRun`, in order.
"""

import os
from dataclasses import astuple, dataclass
from functools import cache
from typing import Protocol

from sangle_basic._recording import pack, unpack

_FORMAT = "sangle-gwbasic-recording"
_FORMAT_VERSION = 1


class _Variables(Protocol):
    @property
    def zone(self) -> str: ...
    @property
    def kf(self) -> int: ...
    @property
    def sa_rad(self) -> float: ...
    @property
    def eirp_dbw(self) -> float: ...
    @property
    def error(self) -> str: ...


@dataclass(frozen=True)
class GwBasicRun:
    """One station under genuine GW-BASIC. After an error its variables were not recorded, and are None."""

    inputs: tuple[str, ...]  # as typed, in the order of INPUTS
    zone: str | None  # C$
    kf: int | None
    sa_rad: float | None
    eirp_dbw: float | None  # PT
    error: str  # such as "Illegal function call in 2300"; empty if none
    group: str  # where the inputs came from: "recording", "defects" or "stations"

    def matches(self, other: _Variables) -> bool:
        """Whether a `Run`, or a result of the port, equals all that was recorded of this run, bit for bit."""
        if self.error or other.error:
            return self.error == other.error
        ours = self.zone, self.kf, self.sa_rad, self.eirp_dbw
        return ours == (other.zone, other.kf, other.sa_rad, other.eirp_dbw)


@dataclass(frozen=True)
class GwBasicRecording:
    """Runs of the listing under genuine GW-BASIC, with what ran them, how, and what they do not show."""

    interpreter: str
    method: str
    not_recorded: tuple[str, ...]
    listing_digest: str
    runs: tuple[GwBasicRun, ...]

    def to_bytes(self) -> bytes:
        """The file that `read_gwbasic_recording` reads."""
        return pack(_FORMAT, _FORMAT_VERSION, vars(self), list(map(astuple, self.runs)))


def read_gwbasic_recording(path: str | os.PathLike[str] | None = None) -> GwBasicRecording:
    """Read recorded runs of genuine GW-BASIC; by default those in this package."""
    return _shipped() if path is None else _read(path)


@cache
def _shipped() -> GwBasicRecording:
    return _read(None)


def _read(path: str | os.PathLike[str] | None) -> GwBasicRecording:
    with unpack(path, "gwbasic.jsonl.xz", _FORMAT, _FORMAT_VERSION) as (header, rows):
        return GwBasicRecording(
            header["interpreter"],
            header["method"],
            tuple(header["not_recorded"]),
            header["listing_digest"],
            tuple(GwBasicRun(tuple(inputs), *rest) for inputs, *rest in rows),
        )
