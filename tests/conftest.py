"""Fixtures for all tests: the shared material, the command line, and seeded Hypothesis."""

import gc
import os
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

import sangle_basic
from sangle_tools.cli.main import cli
from sangle_tools.harness.implementations import HARNESS_STEP_LIMIT

ROOT = Path(__file__).resolve().parent.parent
# Taken out of the environment, so that a command runs live only where its test says so.
NAMED_LISTING = os.environ.pop("SANGLE_LISTING", "")
# Hundreds of child processes start: let them keep their bytecode, and spare them idle threads.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(100_000)  # as the command line does

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def shared():
    """The folder of standards and real data, which belong to others and stay outside the repository."""
    folder = ROOT.parent / "shared"
    if not (folder / "standards").is_dir():
        reason = "needs the standards and data in ../shared"
        if os.environ.get("SANGLE_REQUIRE_SHARED"):
            pytest.fail(reason)
        pytest.skip(reason)
    return folder


@pytest.fixture(scope="session")
def real_tiles(shared):
    return shared / "data" / "terrain"


@pytest.fixture(scope="session")
def real_heights(real_tiles):
    """A tile's samples by its name, north row first."""

    def read(name):
        with zipfile.ZipFile(real_tiles / f"{name}.hgt.zip") as archive:
            return np.frombuffer(archive.read(f"{name}.hgt"), ">i2").reshape(1201, -1).astype(np.int16)

    return read


@pytest.fixture
def sangle_cli():
    """Run the command in this process: `sangle_cli("check", "--lat", 45).stdout`."""

    def run(*args, input=None):
        return CliRunner().invoke(cli, [str(arg) for arg in args], input=input, catch_exceptions=False)

    return run


@pytest.fixture(scope="session")
def listing_path(request):
    """The Recommendation's text, or the listing that SANGLE_LISTING names."""
    if NAMED_LISTING:
        return Path(NAMED_LISTING).resolve()
    return request.getfixturevalue("shared") / "standards" / "sf765-1992-fr.txt"


@pytest.fixture(scope="session")
def listing(listing_path):
    return sangle_basic.read_listing(listing_path)


@pytest.fixture(scope="session")
def original(listing):
    with sangle_basic.Original(listing, processes=1, step_limit=HARNESS_STEP_LIMIT) as running:
        yield running


@pytest.fixture(scope="session")
def recording():
    return sangle_basic.read_recording()


@pytest.fixture
def short_recording(recording, tmp_path):
    """The first runs of the shipped recording, which take every branch, as a file."""
    path = tmp_path / "short.jsonl.xz"
    path.write_bytes(replace(recording, runs=recording.runs[:200]).to_bytes())
    return path
