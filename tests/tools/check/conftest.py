import json

import pytest

STATION = {"freq-ghz": 6, "lat": 45, "azimuth": 100, "elevation": 0, "height-m": 100}


@pytest.fixture
def check(sangle_cli):
    def run(change=(), *flags):
        options = STATION | dict(change)
        words = [
            word for name, value in options.items() if value is not None for word in (f"--{name}", value)
        ]
        return sangle_cli("check", *words, *flags)

    return run


@pytest.fixture
def answer(check):
    return lambda change=(), *flags: json.loads(check(change, "--json", *flags).stdout)
