"""Fixtures for all tests: the shared material, the command line, and seeded Hypothesis."""

import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from sangle_tools.cli.main import cli

ROOT = Path(__file__).resolve().parent.parent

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


@pytest.fixture
def sangle_cli(monkeypatch):
    """Run the command in this process: `sangle_cli("check", "--lat", 45).stdout`."""
    monkeypatch.delenv("SANGLE_LISTING", raising=False)

    def run(*args, input=None):
        return CliRunner().invoke(cli, [str(arg) for arg in args], input=input, catch_exceptions=False)

    return run
