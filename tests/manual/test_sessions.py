"""Runs the commands and the Python of some pages, in their order, and compares what they print.

In a `console` block, commands follow `$ ` and all else is their output. The lines of an `sh` block
need only succeed. A `python` block prints the comments that follow its calls of print(). A block
after `<!-- long -->` is a long test, and must not need the others' files.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from pages import ROOT, blocks, prose
from program import ENVIRONMENT
from transcripts import shows

WHOLE_PAGES = ["README.md", "docs/tutorial.md"]
PAGES = [*WHOLE_PAGES, "docs/accuracy.md", "docs/coupling.md", "docs/meshes.md", "docs/python.md"]
BUILDS_OR_INSTALLS = ("scripts/run.sh", "scripts/test.sh", "pip install ", "export PATH=")


@pytest.fixture
def run(tmp_path):
    """Runs a command in a folder that looks like a built checkout, and returns all it printed."""
    for folder in "build", "bin", "scratch":
        (tmp_path / folder).mkdir()
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    (tmp_path / "build/biharm").symlink_to(os.environ["BIHARM"])
    (tmp_path / "bin/mpirun").write_text(f'#!/bin/sh\nexec "{os.environ["BIHARM_MPIEXEC"]}" "$@"')
    (tmp_path / "bin/python3").write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"')
    for script in (tmp_path / "bin").iterdir():
        script.chmod(0o755)
    own = {
        "PATH": f"{tmp_path}/build:{tmp_path}/bin:{os.environ['PATH']}",
        "TMPDIR": str(tmp_path / "scratch"),
        "MPLBACKEND": "agg",
    }

    def run(*command):
        result = subprocess.run(
            command,
            cwd=tmp_path,
            env=ENVIRONMENT | dict(os.environ) | own,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=600,
        )
        assert result.returncode == 0, f"{command[-1]}\n{result.stdout}"
        return result.stdout

    return run


def steps(block):
    """Each command with the output that the page shows, or with None."""
    if block.language == "console":
        for step in re.split(r"^\$ ", block.text.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
            command, _, output = step.partition("\n")
            yield ("bash", "-c", command), output
    elif block.language == "sh":
        for command in block.text.replace("\\\n", "").splitlines():
            if not command.startswith(BUILDS_OR_INSTALLS):
                yield ("bash", "-c", command), None
    elif block.language == "python":
        printed = re.findall(r"print\(.*\)\s+# (.*)", block.text)
        yield (sys.executable, "-c", block.text), "\n".join(printed)


def follow(run, block, folder):
    for command, shown in steps(block):
        output = run(*command)
        assert shown is None or shows(shown, output), f"{command[-1]}\n{shown}\nbut:\n{output}"
        for picture in re.findall(r"[\w-]+\.png", command[-1]):
            assert (folder / picture).read_bytes().startswith(b"\x89PNG")


@pytest.mark.heavy
@pytest.mark.parametrize("page", PAGES)
def test_a_page_prints_what_it_shows(run, tmp_path, page):
    quick = [block for block in blocks(ROOT / page) if not block.long and any(steps(block))]
    assert quick
    for block in quick:
        follow(run, block, tmp_path)


@pytest.mark.long
@pytest.mark.parametrize(
    "block",
    [pytest.param(b, id=Path(page).name) for page in PAGES for b in blocks(ROOT / page) if b.long],
)
def test_a_slow_block_prints_what_it_shows(run, tmp_path, block):
    follow(run, block, tmp_path)


@pytest.mark.parametrize("page", WHOLE_PAGES)
def test_no_code_escapes_these_tests(page):
    assert {block.language for block in blocks(ROOT / page)} <= {"console", "sh", "python"}
    assert "\n\n    " not in prose(ROOT / page)


@pytest.mark.heavy
def test_the_first_solve_gives_the_readmes_deflection(run):
    [promised] = re.findall(r"centre deflection, ([\d.e-]+\d)", prose(ROOT / "README.md"))
    [printed] = re.findall(r"u\(0.5, 0.5\) = (\S+)", run("biharm", "solve"))
    assert f"{float(printed):.9e}" == promised


@pytest.mark.parametrize(
    ("shown", "agrees"),
    [
        ("in 4 steps\nu = 1.25e-03 +- 2e-09", True),
        ("...\nu = 1.26e-03 +- ...", True),
        ("...\nu = 1.27e-03 +- ...", False),
        ("...\nu = -1.25e-03 ...", False),
        ("...\nv = 1.25e-03 ...", False),
        ("in 5 steps\n...", False),
        ("in 4 steps", False),
        ("...\nu = ...\nin 4 steps\n...", False),
    ],
)
def test_the_comparison_notices_a_wrong_page(shown, agrees):
    assert shows(shown, "in 4 steps\nu = 1.2512e-03 +- 2.1e-09\n") == agrees
