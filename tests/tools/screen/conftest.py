import csv
import io

import pytest


@pytest.fixture
def screen(sangle_cli, tmp_path):
    """Screen a file, or a register given as text or bytes. The result has the output's `rows` as dicts."""

    def run(register, *flags):
        if isinstance(register, str | bytes):
            content = register.encode() if isinstance(register, str) else register
            (register := tmp_path / "register.csv").write_bytes(content)
        result = sangle_cli("screen", register, *flags)
        result.rows = list(csv.DictReader(io.StringIO(result.stdout, newline="")))
        return result

    return run
