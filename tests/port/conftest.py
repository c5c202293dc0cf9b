"""Fixtures for the tests of the port."""

import pytest

import sangle_basic


@pytest.fixture(scope="session")
def genuine():
    return sangle_basic.read_gwbasic_recording()
