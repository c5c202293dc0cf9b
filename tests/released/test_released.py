"""What has been released keeps working: names, arguments, flags, JSON keys and stored files.

Each file in promises/ lists the interface of one release, and is never edited. To add a release, run
`python tests/released/test_released.py > tests/released/promises/NAME.txt` in the project's folder.
"""

import dataclasses
import importlib
import inspect
import json
import lzma
import shlex
from contextlib import chdir
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from click.testing import CliRunner

import sangle_basic
from sangle_tools.cli.main import cli

HERE = Path(__file__).parent
MODULES = [
    "sangle",
    "sangle.orbit",
    "sangle.pathloss",
    "sangle.terrain",
    "sangle_basic",
    "sangle_port",
    "sangle_reference",
    "sangle_reference.pathloss",
    "sangle_tools.audit",
    "sangle_tools.certify",
    "sangle_tools.check",
    "sangle_tools.loss",
    "sangle_tools.screen",
]
NEEDS = " needs only:"
STORED = "--recording tests/released/recording-1.jsonl.xz"
CANDIDATE = "--candidate tests/released/candidate-1.csv"
LINK = "--freq-ghz 6 --lat 45 --azimuth 100 --elevation 0 --height-m 100"
COMMANDS = {
    "check": f"check {LINK}",
    "avoid": "avoid --lat 45 --elevation 0 --height-m 100",
    "bending": "bending --elevation 1",
    "exposure": "exposure --beamwidth-deg 2 --satellites 12",
    "screen": "screen examples/register.csv --compare-itu",
    "loss": "loss --profile examples/profile.csv --lat 50 --freq-ghz 7.5 --tx-height-m 30 --rx-height-m 20",
    "paths": "loss --paths examples/paths.csv",
    "run": "run examples/cases.csv",
    "cases": "cases",
    "audit": "audit --lat 45 --a0 81 --e0 0 --h0 1000 --h1 999.9",
    "audits": "audit examples/cases.csv",
    "search": "audit --search --examples 10 --lat 45 --e0 38:39 --a0 0 --h0 0",
    "certify": f"certify {STORED} --examples 8",
    "candidate": f"certify {STORED} {CANDIDATE}",
    "verify": f"verify tests/released/certificate-2.json.xz {STORED} {CANDIDATE}",
    "printout": "audit examples/printout.txt",
    "groups": "audit --candidate tests/released/results-wrong.csv",
    "remedies": f"check {LINK} --eirp-dbw 54 --antenna-power-dbw 14 --rules rr",
    "article-21": "screen examples/register.csv --rules rr --receivers",
    "links": "cases --as-links --new 1 --seed 1",
    "tiles": "tiles --tx 49.7,11.3 --rx 50.3,11.7",
}


def arguments(name, function):
    """A caller may rely on each argument's name, its place, and its default."""
    for place, one in enumerate(inspect.signature(function).parameters.values()):
        yield f"{name}({one.name})"
        if one.kind is one.POSITIONAL_OR_KEYWORD:
            yield f"{name}({one.name}) at {place}"
        if one.default is not one.empty:
            yield f"{name}({one.name}={one.default!r})"


def required(name, function):
    names = [one.name for one in inspect.signature(function).parameters.values() if one.default is one.empty]
    return f"{name}{NEEDS} {' '.join(names)}"


def python_names():
    for module in map(importlib.import_module, MODULES):
        for key in getattr(module, "__all__", ()):
            name, value = f"{module.__name__}.{key}", getattr(module, key)
            yield name
            members = vars(value).items() if inspect.isclass(value) else ()
            members = [pair for pair in members if not str(pair[1].__doc__).startswith("Internal:")]
            if dataclasses.is_dataclass(value):
                yield from (
                    f"{name}.{field.name}" for field in dataclasses.fields(value) if field.name[0] != "_"
                )
            functions = {name: value} if inspect.isfunction(value) else {}
            for member, attribute in members:
                if member[0] != "_":
                    yield f"{name}.{member}"
                if inspect.isfunction(attribute) and (member[0] != "_" or member == "__init__"):
                    functions[f"{name}.{member}"] = attribute
            for title, function in functions.items():
                yield from (*arguments(title, function), required(title, function))


def flags():
    context = click.Context(cli)
    for name in cli.list_commands(context):
        for option in cli.get_command(context, name).params:
            for flag in option.opts if isinstance(option, click.Option) else ["ARGUMENT"]:
                yield f"sangle {name} {flag}"
                yield from (
                    f"sangle {name} {flag} {choice}" for choice in getattr(option.type, "choices", ())
                )
                if not option.required:
                    yield f"sangle {name} {flag} is optional"


def keys(value, place):
    yield place
    if isinstance(value, dict):
        for key, item in value.items():
            if key not in ("worst_case", "finds", "basic_variables"):  # their keys depend on the case
                yield from keys(item, f"{place}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from keys(item, f"{place}[{item.get('key', '') if isinstance(item, dict) else ''}]")


@cache
def json_of(command):
    """A stored certificate is packed only to keep the repository small."""
    words = shlex.split(command)
    with chdir(HERE.parents[1]), TemporaryDirectory() as folder:
        if words[0] == "verify":
            unpacked = Path(folder, "certificate.json")
            unpacked.write_bytes(lzma.decompress(Path(words[1]).read_bytes()))
            words[1] = str(unpacked)
        return json.loads(CliRunner().invoke(cli, [*words, "--json"]).stdout)


def json_keys():
    for name, command in COMMANDS.items():
        document = json_of(command)
        yield f"{name}: format {document['format']}"
        yield from keys(document, f"{name}: ")


def interface():
    return {*python_names(), *flags(), *json_keys()}


def test_every_promise_is_kept():
    promised = {line for path in HERE.glob("promises/*") for line in path.read_text("utf-8").splitlines()}
    assert len(promised) > 1000
    now = interface()
    assert sorted(line for line in promised - now if NEEDS not in line) == []
    needed = dict(line.split(NEEDS) for line in now if NEEDS in line)
    for name, arguments in (line.split(NEEDS) for line in promised if NEEDS in line):
        assert set(needed[name].split()) <= set(arguments.split()), name


def test_a_recording_of_format_1_opens_whole():
    recording = sangle_basic.read_recording(HERE / "recording-1.jsonl.xz")
    assert (recording.interpreter, recording.step_limit, len(recording.runs)) == ("PC-BASIC 2.0.8", 4000, 84)
    first = recording.runs[0]
    assert (first.inputs[1], first.zone, first.sa_rad) == ("77.752", "ZONE 3", 0.02648572251200676)


def test_a_candidate_table_of_format_1_is_judged():
    claims = {claim["key"]: claim for claim in json_of(COMMANDS["candidate"])["claims"]}
    assert (claims["port"]["status"], claims["port"]["count"]) == ("pass", 84)
    assert claims["candidate"]["status"] == "incomplete"  # 25 cases let many a wrong program through
    assert (claims["candidate"]["count"], claims["candidate"]["figures"]["differing"]) == (25, 0)


def test_a_certificate_of_format_1_is_verified_and_told_what_it_lacks():
    found = json_of(f"verify tests/released/certificate-1.json.xz {STORED} {CANDIDATE}")
    assert (found["certified_verdict"], found["changes"]) == ("incomplete", [])
    assert all(lack in " ".join(found["notes"]) for lack in ("format 1", "no new ordinary links", "0.1.0"))


def test_a_certificate_of_format_2_is_verified_of_its_own_program_only():
    found = json_of(COMMANDS["verify"])
    assert (found["certified_verdict"], found["changes"]) == ("incomplete", [])
    other = json_of(COMMANDS["verify"].replace("candidate-1.csv", "results-wrong.csv"))
    assert "The verdict is now FAIL." in other["changes"]


def test_a_layout_of_format_1_is_followed():
    (row,) = json_of("screen examples/links.csv --layout tests/released/layout-1.toml")["rows"]
    assert (round(row["separation_deg"], 3), row["verdict"]) == (1.137, "restricted")


if __name__ == "__main__":
    print(*sorted(interface()), sep="\n")
