"""Damaged files get a result or a message of our own, and never a crash.

SANGLE_FUZZ_ROUNDS=100 makes a campaign of it. Listings and printouts have their mutants in their own rooms.
"""

import io
import json
import lzma
import os
import re
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from sangle_tools.candidate.reading.tables import output_rows
from sangle_tools.support.shell import words_of

ROUNDS = int(os.environ.get("SANGLE_FUZZ_ROUNDS", "1"))
RADIO = "--freq-ghz 7.5 --tx-height-m 30 --rx-height-m 20"
TOKEN = re.compile(rb"[\w.+-]+|.", re.DOTALL)
ODD = [
    *b"- . 0 -1 1e999 1e-999 nan inf null true [] {} \" ' , ; | \\ < > & = # \0 \xff \xef\xbb\xbf".split(),
    *(b"", b" ", b"\n", b"\r", b"\t", b"9" * 400, b"9" * 5_000, "٣²°".encode()),
]
LIBRARIES_WORDS = re.compile(
    "could not convert|invalid literal|set_int_max|codec can't|math domain|cannot convert float|Errno|"
    "to unpack|zero-size array|empty sequence|iterable argument|broadcast|not JSON compliant|zip\\(\\)"
)


def mutant(data, draw):
    tokens = TOKEN.findall(data)
    for _ in range(draw.choice([1, 1, 2, 5])):
        place = draw.randrange(len(tokens))
        tokens[place : place + draw.choice([0, 1, 1, 1, 4])] = [draw.choice(draw.choice([ODD, ODD, tokens]))]
    return b"".join(tokens[: draw.randrange(len(tokens))] if draw.random() < 0.05 else tokens)


def workbook_mutant(data, draw):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(packed, "w") as copy:
        chosen = draw.choice([name for name in source.namelist() if re.match("xl/(?!theme)", name)])
        for name in source.namelist():
            copy.writestr(name, mutant(source.read(name), draw) if name == chosen else source.read(name))
    return packed.getvalue()


def recording_mutant(data, draw):
    return lzma.compress(mutant(lzma.decompress(data), draw), preset=0)


def certificate_mutant(data, draw):
    """Still JSON, so that it gets past the first check."""
    part = document = json.loads(data)
    while True:
        key = draw.choice(list(part) if isinstance(part, dict) else range(len(part)))
        if not (isinstance(part[key], dict | list) and part[key] and draw.random() < 0.7):
            break
        part = part[key]
    part[key] = draw.choice([None, True, -1, 0, 1.5, 1e308, 10**400, float("nan"), "", "x", [], [[]], {}])
    return json.dumps(document).encode()


@pytest.fixture
def survives(sangle_cli, root, tmp_path, monkeypatch):
    shutil.copytree(root / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def run(command, name, count, mutate=mutant):
        draw, data, faults = Random(name), Path(name).read_bytes(), {}
        assert sangle_cli(*words_of(command), name).exit_code in (0, 1)
        for number in range(count * ROUNDS):
            Path(name).write_bytes(mutate(data, draw))
            result = sangle_cli(*words_of(command), name)
            if result.exit_code not in (0, 1, 2) or LIBRARIES_WORDS.search(result.stderr):
                faults[result.stderr[-200:]] = shutil.copy(name, tmp_path / f"{number}-{name}")
        assert faults == {}

    return run


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("screen", "register.csv"),
        ("run", "cases.csv"),
        (f"loss {RADIO} --lat 50 --profile", "profile.csv"),
        (f"loss {RADIO} --jobs 1 --paths", "paths.csv"),
        ("check --freq-ghz 6 --lat 45 --azimuth 9 --elevation 0 --height-m 100 --skyline", "skyline.csv"),
    ],
)
def test_tables(survives, command, name):
    for path in map(Path, ("profile.csv", "cases.csv")):
        path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:8]))
    survives(command, name, 5)


def test_workbooks(survives, sangle_cli):
    sangle_cli("run", "cases.csv", "-o", "cases.xlsx")
    survives("run --with port64", "cases.xlsx", 10, workbook_mutant)


def test_layouts(survives, sangle_cli):
    sangle_cli("screen", "register.csv", "--assume", "horizon_m=0", "--save-layout", "mine.toml")
    survives("screen register.csv --layout", "mine.toml", 5)


def test_recordings(survives, recording):
    Path("runs.xz").write_bytes(replace(recording, runs=recording.runs[:3]).to_bytes())
    survives("certify --claim port --recording", "runs.xz", 3, recording_mutant)


def test_a_programs_table_and_its_certificate(survives, sangle_cli, quick):
    sangle_cli("run", "cases.csv", "-o", "mine.csv")
    Path("c.json").write_bytes(sangle_cli("certify", "--candidate", "mine.csv", "--json").stdout_bytes)
    survives("verify --candidate mine.csv", "c.json", 2, certificate_mutant)
    survives("certify --candidate", "mine.csv", 2)


@pytest.mark.parametrize("gap", [",", "   "])
def test_a_programs_output(tmp_path, gap):
    rows = [
        "Mine 1.0",
        "lat_d,zone,sa_deg,verdict",
        "45,ZONE 1,1.137,too close",
        "80,ZONE 3,9.5D-01,clear",
        "",
    ]
    draw, path, data = Random(0), tmp_path / "printed", "\n".join(rows).replace(",", gap).encode()
    for _ in range(20 * ROUNDS):
        path.write_bytes(printed := mutant(data, draw))
        try:
            assert len(output_rows(path, 2)) <= len(printed.splitlines())
        except ValueError as error:
            assert str(path) in str(error)  # noqa: PT017
