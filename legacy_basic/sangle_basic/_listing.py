"""A user's listing: restored if it is the printed one, and compared with the certified one by digests."""

import hashlib
import json
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from pathlib import Path
from typing import Literal

from sangle_basic import _errata, _parser, _source, _writer
from sangle_basic._child import Child
from sangle_basic._errata import ERRATA, Erratum
from sangle_basic._parser import LONGEST_LINE, Block

_LARGEST_FILE_BYTES = 1_000_000
_FEWEST_LINES_OF_CODE = 20
_STRING_OR_REMARK = re.compile(r"""("[^"]*"?)|(?:'|\bREM\b).*""", re.IGNORECASE)


@dataclass(frozen=True)
class Difference:
    """A line in which a listing is not the certified one."""

    line: int
    kind: Literal["changed", "missing", "added"]
    text: str  # the user's line; empty if missing


@dataclass(frozen=True)
class Listing:
    """The runnable program, by line number, with the errata that were applied to it."""

    lines: dict[int, str]
    errata: tuple[Erratum, ...] = ()  # those that were applied

    @property
    def line_digests(self) -> dict[int, str]:
        """A digest of each line that holds code. Spacing, letter case and remarks do not count."""
        codes = {number: _code(text) for number, text in self.lines.items()}
        return {number: _sha256(f"{number} {code}")[:16] for number, code in codes.items() if code}

    @property
    def digest(self) -> str:
        """SHA-256 over the digests of the lines."""
        return _whole_digest(self.line_digests)

    @property
    def differences(self) -> tuple[Difference, ...]:
        """The lines whose code is not that of the certified listing."""
        ours, theirs = _certified_digests(), self.line_digests
        return tuple(
            Difference(
                number,
                "missing" if number not in theirs else "changed" if number in ours else "added",
                self.lines[number] if number in theirs else "",
            )
            for number in sorted(ours.keys() | theirs.keys())
            if ours.get(number) != theirs.get(number)
        )

    @cached_property
    def model(self) -> dict[int, Block]:
        """Internal: what each line of code does, in the form that the port's tracer gives too."""
        return _parser.parse(self.lines)

    def to_bytes(self) -> bytes:
        """The file that GW-BASIC loads: code page 437, CR LF."""
        text = "".join(f"{number} {line}\r\n" for number, line in self.lines.items())
        return text.encode("cp437", "replace")


def _sha256(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8")).hexdigest()


def _whole_digest(line_digests: dict[int, str]) -> str:
    return _sha256(" ".join(line_digests.values()))


def _code(line: str) -> str:
    without_remark = _STRING_OR_REMARK.sub(lambda found: found[1] or "", line)
    return without_remark.replace(" ", "").upper().rstrip(":")


@cache
def _certified_digests(of: str = "lines") -> dict[int, str]:
    stored = json.loads(files("sangle_basic").joinpath("data/certified.json").read_text(encoding="utf-8"))
    return {int(number): digest for number, digest in stored[of].items()}


def certified_lines() -> tuple[int, ...]:
    """The numbers of the lines that hold code in the listing that the port follows."""
    return tuple(_certified_digests())


def certified_digest() -> str:
    """The `Listing.digest` of the listing that the port follows."""
    return _whole_digest(_certified_digests())


def model_digests(model: Mapping[int, Block]) -> dict[int, str]:
    """A digest of each line's model."""
    return {number: _sha256(json.dumps([number, block]))[:16] for number, block in model.items()}


def uncertified_lines(model: Mapping[int, Block]) -> list[int]:
    """The lines in which a model is not that of the certified listing, by the digests in this package."""
    ours, theirs = _certified_digests("models"), model_digests(model)
    return [
        number for number in sorted(ours.keys() | theirs.keys()) if ours.get(number) != theirs.get(number)
    ]


def write_listing(model: Mapping[int, Block]) -> Listing:
    """A program that does what the certified listing does, line for line. It is not the ITU's text.

    Raises ValueError unless the BASIC that is written parses back to the certified listing's model.
    """
    listing = Listing(_writer.write(model))
    if lines := uncertified_lines(listing.model):
        raise ValueError(f"The program written out is not the certified one in line {lines[0]}.")
    return listing


def read_listing(path: str | os.PathLike[str]) -> Listing:
    """Read the Recommendation as text, or a .BAS file, plain or tokenised.

    The errata are applied only to a text that shows most of them. Any other file is someone's own
    program, and is taken as it stands: mending it would hide the faults that a certificate must find.
    """
    with Path(path).open("rb") as file:
        data = file.read(_LARGEST_FILE_BYTES + 1)
    if len(data) > _LARGEST_FILE_BYTES:
        raise ValueError(f"{path} is larger than 1 MB, the limit for a listing.")
    if data.startswith((b"%PDF", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf")):
        raise ValueError(f"{path} is a PDF or a word processor's file. Save it as plain text first.")
    content = _detokenise(data, path) if _source.is_tokenised(data) else _source.decode(data)
    lines = _source.numbered_lines(content)
    found = _errata.applicable(lines)
    printed = sum(erratum.certain for erratum in found) > sum(erratum.certain for erratum in ERRATA) / 2
    listing = Listing(_errata.mend(lines, found), found) if printed else Listing(lines)
    if sum("=" in text for text in lines.values()) < _FEWEST_LINES_OF_CODE:
        raise ValueError(
            f"{path} holds no listing: SANGLE-A.BAS has BASIC lines numbered from 1000 to 3460, and they "
            "were not found. Give the text of Recommendation SF.765 with its Appendix I, or a .BAS file."
        )
    if not printed and (strays := _source.stray_lines(content, lines)):
        raise ValueError(
            f"{path} has text among its BASIC, so it is not clear whether {strays[0][:40]!r} belongs to the "
            "program. Give a file that has only numbered lines."
        )
    for number, text in listing.lines.items():
        if len(f"{number} {text}") > LONGEST_LINE:
            raise ValueError(f"{path}: line {number} is longer than BASIC's {LONGEST_LINE} characters.")
    return listing


def _detokenise(data: bytes, path: object) -> str:
    with Child() as child:
        try:
            return str(child.ask({"do": "detokenise", "program": data.hex()}, time_limit_s=30)["text"])
        except (TimeoutError, ChildProcessError) as error:
            raise ValueError(f"{path} starts like a tokenised program, but cannot be read as one.") from error
