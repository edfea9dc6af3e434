"""Fixtures for the tests of the Python package, which CTest puts on the path."""

import os
import sys
import textwrap

import pytest
from program import ENVIRONMENT, Program

for name, value in ENVIRONMENT.items():
    os.environ.setdefault(name, value)
os.environ["MPLBACKEND"] = "agg"


@pytest.fixture
def command(tmp_path, monkeypatch):
    """The program, in an empty folder that is the test's working folder too."""
    monkeypatch.chdir(tmp_path)
    return Program(os.environ["BIHARM"], tmp_path)


@pytest.fixture
def run_script(tmp_path):
    """Runs Python text in fresh processes, which must succeed in silence. Gives their output."""

    def run(text, ranks=1, may_fail=False):
        (tmp_path / "script.py").write_text(textwrap.dedent(text))
        result = Program(sys.executable, tmp_path).run("script.py", ranks, timeout=120)
        if not may_fail:
            assert (result.returncode, result.stderr) == (0, ""), result.stderr
        return result

    return run
