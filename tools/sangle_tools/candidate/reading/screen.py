"""The stations in what the 1992 program printed: on its screen (lines 1470 to 1720) or its printer (1740)."""

import re
from collections.abc import Iterable, Iterator

from sangle_tools.candidate.reading.rows import Printed
from sangle_tools.harness.case import Case

# PRINT USING marks a number that overflows its field with %. The degree sign depends on the code page.
_N = r" *%? *(-?(?:[0-9]+\.?[0-9]*|\.[0-9]+))"
_LATITUDE = rf"{_N}[^-%0-9]{{1,4}}?{_N} *['’′´]{_N} *(?:['’′´]{{2}}|[\"”″])"
_ZONE = r"(ZONE *[0-9]|PRELIM)"
_SCREEN = {
    ("f_ghz",): rf"^ *F *: *frequency{_N} *\(GHz",
    ("lat_d", "lat_m", "lat_s"): rf"^ *L *: *latitude{_LATITUDE}",
    ("a0_deg",): rf"^ *A0 *: *antenna azimuth{_N} *\(",
    ("e0_deg",): rf"^ *E0 *: *antenna elevation{_N} *\(",
    ("h0_m",): rf"^ *H0 *: *station height{_N} *\(m",
    ("h1_m",): rf"^ *H1 *: *horizon height{_N} *\(m",
    ("required_deg",): rf"should be at least{_N} *degrees",
    ("zone",): rf"main beam is in *{_ZONE}",
    ("at_least",): rf"separation angle is *at least{_N} *degrees",
    ("zero",): r"separation angle is *(zero)",
    ("less_than",): rf"separation angle is *less than{_N} *degrees",
    ("if_not_flat",): r"(If the local horizon is not flat)",
    ("investigate",): r"^ *(further investigation should be carried out)",
    ("no_orbit",): r"(can.{1,3}t see orbit)",
    ("sa_deg",): rf"can be estimated as{_N} *degrees",
    ("eirp_dbw",): rf"shall not exceed{_N} *dBW",
}
_PROMPT = re.compile(r"\b(F|L|A0|E0|H0|H1) *:[^?]*\) *\? *(.*)")
_PATTERNS = {names: re.compile(pattern, re.IGNORECASE) for names, pattern in _SCREEN.items()}
_PRINTER_NAMES = (*Case._fields, "zone", "sa_deg", "eirp_dbw")
_PRINTER = re.compile(  # an office may have written a name before it, and a remark after it
    rf"(?:.*[^-%.,0-9 ] )?{_N} {_LATITUDE}{_N} {_N} {_N} {_N} +{_ZONE}{_N} {_N}(?: +[^-%.,0-9 ].*| *)",
    re.IGNORECASE,
)
_DECIMAL_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")
_NUMBERS_OF_A_STATION = 9  # of its ten or eleven. A date with a time has six
_LOOKS_LIKE_A_STATION = re.compile(
    r"\b(?:ZONE *\S|PRELIM).*[0-9]\.[0-9]|[0-9]'.?[0-9]''|^ *[0-9]+\.[0-9] +-?[0-9]"
)
_TERMINAL_CODES = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]|[\x00-\x08\x0b-\x1f]|^(?:> ?)+")  # and a mail's quotes
_AS_PRINTED = str.maketrans("\xa0–−‑", " ---")  # from a word processor's signs
_LONGEST_LINE = 300
_PRINTER_WIDTH = 80


def stations_in(lines: Iterable[str], *, is_strict: bool = True) -> Iterator[Printed]:
    """The cells are the eight inputs, zone, sa_deg and eirp_dbw, and from a screen kf and required_deg too.

    A station that cannot be read whole comes with a flaw. A strict reading needs all that the original shows,
    and gives what was `typed` at the prompts, if that is there.
    """
    shown: dict[str, str] = {}
    answers: dict[str, str] = {}
    start = 0
    for number, line in _unwrapped(lines):
        if prompt := _PROMPT.search(line):
            answers[prompt[1]] = prompt[2].strip()
        found = next(
            (
                dict(zip(names, match.groups(), strict=True))
                for names, pattern in _PATTERNS.items()
                if (match := pattern.search(line))
            ),
            {},
        )
        if shown.keys() & found.keys():  # the next station has begun
            yield _from_screen(shown, start, is_strict)
            shown = {}
        if "f_ghz" in found and len(answers) == 6:
            found["typed"] = ",".join(answers[name] for name in ("F", "L", "A0", "E0", "H0", "H1"))
        if "f_ghz" in found:
            answers = {}
        if found:
            start, shown = start if shown else number, shown | found
        elif match := _PRINTER.fullmatch(_DECIMAL_COMMA.sub(".", line)):
            yield Printed(dict(zip(_PRINTER_NAMES, match.groups(), strict=True)), number)
        elif _LOOKS_LIKE_A_STATION.search(line) or (
            is_strict and len(re.findall("[0-9]+", line)) >= _NUMBERS_OF_A_STATION
        ):
            yield Printed({}, number, flaw="this line is not as the printer writes a station")
        if "eirp_dbw" in shown:
            yield _from_screen(shown, start, is_strict)
            shown = {}
    if shown:
        yield _from_screen(shown, start, is_strict)


def _unwrapped(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """A row with several overflowed fields runs on into a second line."""
    numbered = ((n, _TERMINAL_CODES.sub("", line[:_LONGEST_LINE])) for n, line in enumerate(lines, 1))
    for number, line in numbered:
        if len(line) == _PRINTER_WIDTH and "%" in line and not re.search(r"\.[0-9]{2} +\S+\.[0-9]{2}$", line):
            line += next(numbered, (0, ""))[1]
        yield number, line.expandtabs().translate(_AS_PRINTED)


def _from_screen(shown: dict[str, str], line: int, is_strict: bool) -> Printed:
    cells = {name: shown[name] for name in (*_PRINTER_NAMES, "required_deg") if name in shown}
    if is_strict and "typed" in shown:
        cells["typed"] = shown["typed"]
    # The verdict repeats the angle to keep. Where the two are not the same, neither can be trusted.
    repeated = shown.get("less_than") or (shown.get("zone", "").upper() != "PRELIM" and shown.get("at_least"))
    if repeated and float(repeated) != float(cells.setdefault("required_deg", repeated)):
        cells["required_deg"] = "nan"
    if "no_orbit" in shown:
        cells = {"kf": "3", "sa_deg": ""} | cells
    elif "at_least" in shown and shown.get("zone", "").upper() == "PRELIM":
        cells |= {"kf": "2", "sa_deg": shown["at_least"]}
    elif "at_least" in shown:
        cells = {"kf": "1", "sa_deg": ">90"} | cells  # line 1640 hides a larger angle
    elif shown.keys() & {"zero", "less_than"}:
        has_advice = not is_strict or {"if_not_flat", "investigate"} <= shown.keys()
        cells["kf"] = "0" if "zero" in shown else "-2" if has_advice else "-1"
    needed = [*(Case._fields if is_strict else ()), "zone", "kf", "sa_deg", "eirp_dbw"]
    lacking = [name for name in needed if name not in cells]
    return Printed(cells, line, flaw=f"the station's screen lacks {', '.join(lacking)}" if lacking else "")
