"""The command with the usual link, and a real tile to make other files of."""

import json

import pytest

LINK = ("--freq-ghz", 7.5, "--tx-height-m", 30, "--rx-height-m", 20)


@pytest.fixture
def loss(sangle_cli):
    def answer(*arguments, link=LINK):
        result = sangle_cli("loss", *link, *arguments, "--json")
        assert result.exit_code == 0, result.stderr
        found = json.loads(result.stdout)
        assert result.stderr == "".join(f"Warning: {warning}\n" for warning in found["warnings"])
        return found

    return answer


@pytest.fixture
def refusal(sangle_cli):
    def message(*arguments):
        result = sangle_cli("loss", *LINK, *arguments)
        assert (result.exit_code, result.stdout) == (2, "")
        return result.stderr

    return message
