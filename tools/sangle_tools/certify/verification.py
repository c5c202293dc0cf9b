"""The job of `sangle verify`: whether a certificate is true of a program.

Only the settings of the trial come from the certificate. What is run is always what the caller names.
"""

import json
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from sangle import ArgumentError
from sangle_tools.candidate.entrant import TIME_LIMIT_S
from sangle_tools.candidate.reservations import program_facts
from sangle_tools.certify.certificate import CLAIMS, FORMAT, FORMAT_VERSION, certify
from sangle_tools.support.display import labelled, wrap
from sangle_tools.support.inputs import files_read, one_run, will_read
from sangle_tools.support.output import Report, StrPath, printable

_MOST_BYTES, _MOST_VALUES = 50_000_000, 3_000_000
_MOST_EXAMPLES = 100_000
_ROOM_FOR_THE_SAME_VERSIONS, _ROOM = 0.02, 0.25  # relative. On a knife edge the processor may decide
_NOT_COMPARED = {"tables", "worst_case", "groups", "coverage", "common_lines"}
_NUMBER = re.compile(r"[0-9]{1,20}(?:,[0-9]{3})*(?:\.[0-9]+)?(?:e-[0-9]{1,3})?")
_LACKS_OF_FORMAT_1 = (
    "It names no program and has no digest of one, so only its verdict could be checked.",
    "Its trial had no new ordinary links, and nearly none in the south. Make a new certificate.",
)


@one_run()
def verify(
    certificate: StrPath,
    *,
    candidate: StrPath | None = None,
    command: str | Sequence[str] | None = None,
    function: Callable[..., object] | str | None = None,
    dialogue: bool = False,
    as_links: bool = False,
    columns: Mapping[str, str | int] | None = None,
    sheet: str | None = None,
    program_files: Sequence[StrPath] = (),
    time_limit_s: float = TIME_LIMIT_S,
    listing: StrPath | None = None,
    recording: StrPath | None = None,
) -> Report:
    """Run a certificate's trial again, on a program given as for `certify`. Exit code 0 says it is true."""
    path = Path(certificate)
    will_read(path)
    old, settings = _read(path)
    is_given = any(one is not None for one in (candidate, command, function))
    if is_given != ("against" in settings):
        wanted = (
            "of no program, so give none of {0}, {1} and {2}"
            if is_given
            else "of a program. Give it with {0}, {1} or {2}"
        )
        lacks = (
            " ".join(("", "The certificate is of format 1.", *_LACKS_OF_FORMAT_1))
            if old["format_version"] == 1 and not is_given
            else ""
        )
        raise ArgumentError(
            "{path} is " + wanted + ".{lacks}", "command", "function", "candidate", path=path, lacks=lacks
        )
    for name, given in {"listing": listing, "recording": recording}.items():
        if name in old["file_sha256"] and not given:
            raise ArgumentError(f"{{path}} was made with a {name}. Give it with {{0}}.", name, path=path)
    arguments: dict[str, Any] = {
        "candidate": candidate,
        "command": command,
        "function": function,
        "dialogue": dialogue or (command is not None and settings.get("dialogue", False)),
        "as_links": as_links or settings.get("as_links", False),
        "columns": columns or settings.get("columns"),
        "sheet": sheet or (settings.get("sheet") if candidate is not None else None),
        "program_files": program_files,
        "time_limit_s": time_limit_s,
        "listing": listing if "listing" in old["file_sha256"] else None,
        "recording": recording,
    }
    new = certify(**settings | arguments)
    if new.document["interrupted"]:
        raise KeyboardInterrupt
    document = new.to_json()
    try:
        changes, notes = list(_changes(old, document)), list(_notes(old, document))
        facts = program_facts(old["program"], {}) if old.get("program") else []
    except (KeyError, TypeError, AttributeError, ValueError, OverflowError) as error:
        raise _damaged(path, error) from None
    verdict = (
        f"NOT VERIFIED. {' '.join(changes)}"
        if changes
        else "VERIFIED. The trial gives the same verdict again."
    )
    lines = [
        *wrap(verdict),
        *labelled([*facts, ("Certified", old["verdict_text"]), ("Today", document["verdict_text"])]),
    ]
    return Report(
        text="\n".join([*lines, *(line for note in notes for line in wrap(note))]),
        document={
            "format": "sangle-verification",
            "format_version": 1,
            "verified": not changes,
            "changes": changes,
            "notes": notes,
            "certified_verdict": old["verdict"],
            "certificate": document,
        },
        warnings=new.warnings,
        exit_code=1 if changes else 0,
        inputs=files_read(),
    )


def _damaged(path: Path, error: Exception) -> ValueError:
    cause = f"it lacks {error}" if isinstance(error, KeyError) else "a part of it has the wrong form"
    return ValueError(f"{path} is not a whole certificate: {cause}.")


def _read(path: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """The certificate, and the arguments of `certify` that make its trial."""
    with path.open("rb") as file:
        data = file.read(_MOST_BYTES + 1)
    if len(data) > _MOST_BYTES:
        raise ValueError(f"{path} is larger than the limit of {_MOST_BYTES // 1_000_000} MB.")
    if sum(map(data.count, b",[{")) > _MOST_VALUES:
        raise ValueError(f"{path} has more than the limit of {_MOST_VALUES:,} values.")
    try:
        old = json.loads(data)
    except json.JSONDecodeError as error:
        raise ValueError(
            f"{path} is not a certificate as `sangle certify --json` prints it: "
            f"line {error.lineno} is no JSON."
        ) from None
    except (ValueError, RecursionError):
        old = None
    if not isinstance(old, dict) or old.get("format") != FORMAT:
        raise ValueError(f"{path} is not a certificate as `sangle certify --json` prints it.")
    if not isinstance(old.get("format_version"), int | float):
        raise _damaged(path, TypeError())
    if old.get("format_version") not in range(1, FORMAT_VERSION + 1):
        raise ValueError(f"{path} has a format that this release does not know. Upgrade sangle.")
    try:
        _typed(old, verdict=str, verdict_text=str, seed=int, file_sha256=dict, versions=dict, claims=list)
        settings = _settings(old)
    except (KeyError, TypeError, AttributeError) as error:
        raise _damaged(path, error) from None
    if old["seed"] < 0 or (settings.get("examples") or 0) > _MOST_EXAMPLES:
        raise ValueError(
            f"{path} has a negative seed, or more than the limit of {_MOST_EXAMPLES:,} examples."
        )
    return old, settings


def _typed(found: Mapping[str, Any], **kinds: Any) -> dict[str, Any]:
    if not all(isinstance(found[key], kind) for key, kind in kinds.items()):
        raise TypeError
    return {key: found[key] for key in kinds}


def _settings(old: dict[str, Any]) -> dict[str, Any]:
    claims = {claim["key"]: claim for claim in old["claims"]}
    settings = {"seed": old["seed"], "claims": [key for key in CLAIMS if key in claims]}
    if old["format_version"] > 1:
        settings |= _typed(old["trial"], examples=int | None, all_runs=bool)
    if "candidate" in claims:
        figures = claims["candidate"]["figures"] or {"compared_with": "port", "tolerance_deg": 0.01}
        settings |= _typed(figures, tolerance_deg=int | float)
        settings["against"] = "exact" if figures["compared_with"] == "exact" else "original"
        if old["format_version"] > 1:
            settings |= _typed(old["trial"], dialogue=bool, as_links=bool, columns=dict, sheet=str | None)
    return settings


def _digests(document: Mapping[str, Any], *, is_runner: bool) -> list[str]:
    return sorted(one["sha256"] for one in document["program"]["files"] if one["is_runner"] == is_runner)


def _changes(old: dict[str, Any], new: dict[str, Any]) -> Iterator[str]:
    yield from (
        f"The {printable(name)} file is another."
        for name, digest in old["file_sha256"].items()
        if new["file_sha256"].get(name) != digest
    )
    if old["format_version"] > 1 and new["program"]:
        ours, theirs = (_digests(one, is_runner=False) for one in (new, old))
        if ours != theirs:
            files = [
                one for one in old["program"]["files"] if not one["is_runner"] and one["sha256"] not in ours
            ]
            names = ", ".join(printable(one["name"]) for one in files[:5]) or "it has more files"
            yield f"The program's files have changed, or were not all given: {names}."
        if old["program"]["arguments"] != new["program"]["arguments"]:
            yield "The program is started with other arguments."
    if old["verdict"] != new["verdict"]:
        yield f"The verdict is now {new['verdict'].upper()}."
    elif not old["verdict_text"].startswith(new["verdict"].upper()):
        yield f"The certificate's words do not give its verdict, which is {new['verdict'].upper()}."
    elif old["format_version"] > 1 and (part := _misstated(old, new)):
        yield f"The trial does not give the figures that the certificate states, in {printable(part)}."


def _misstated(old: Mapping[str, Any], new: Mapping[str, Any]) -> str:
    """Another Hypothesis draws other hard cases, so with other versions the figures need only be near."""
    before, after = (
        {"verdict_text": one["verdict_text"], "original": one["original"]}
        | {f"the claim {claim['key']}": claim for claim in one["claims"]}
        for one in (old, new)
    )
    room = _ROOM_FOR_THE_SAME_VERSIONS if old["versions"] == new["versions"] else _ROOM
    return next((key for key in before | after if not _is_alike(before.get(key), after.get(key), room)), "")


def _is_alike(old: object, new: object, room: float) -> bool:
    if isinstance(old, dict) and isinstance(new, dict):
        return all(_is_alike(old.get(key), new.get(key), room) for key in (old | new).keys() - _NOT_COMPARED)
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(partial(_is_alike, room=room), old, new))
    if isinstance(old, str) and isinstance(new, str):
        numbers = ([float(one.replace(",", "")) for one in _NUMBER.findall(text)] for text in (old, new))
        return _NUMBER.split(old) == _NUMBER.split(new) and _is_alike(next(numbers), next(numbers), room)
    if isinstance(old, int | float) and isinstance(new, int | float):
        return math.isclose(old, new, rel_tol=room, abs_tol=0.002)
    return old == new


def _notes(old: dict[str, Any], new: dict[str, Any]) -> Iterator[str]:
    if old["format_version"] == 1:
        yield "The certificate is of format 1."
        if new["program"]:
            yield from _LACKS_OF_FORMAT_1[new["program"]["kind"] == "table" :]
    elif new["program"] and not _digests(new, is_runner=False):
        yield "No file of the program was found, so only its verdict could be checked."
    elif new["program"] and _digests(old, is_runner=True) != _digests(new, is_runner=True):
        yield "Another interpreter runs the program than when it was certified."
    if (maker := str(old["versions"]["sangle"])) != version("sangle"):
        yield f"It was made by sangle {printable(maker)}, and today's trial is that of {version('sangle')}."
    yield "Not checked: its date, name, version and owner, who chose the seed, and the single cases it shows."
