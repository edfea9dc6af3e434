"""Fixtures for the tests of the program. CTest names the binary in the variable BIHARM."""

import os

import pytest

pytest.register_assert_rewrite("program")

from program import Program  # noqa: E402


@pytest.fixture
def biharm(tmp_path):
    """The program under test, working in the test's own empty folder."""
    return Program(os.environ["BIHARM"], tmp_path)


def pytest_runtest_setup(item):
    if item.get_closest_marker("long") and not os.environ.get("BIHARM_TEST_LONG"):
        pytest.skip("long; set BIHARM_TEST_LONG=1")
