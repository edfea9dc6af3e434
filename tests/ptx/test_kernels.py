"""The library's own PTX passes the kernels' unit tests, and solves as the CPU does.

Every degree runs with BIHARM_TEST_LONG=1, and otherwise the lowest.
"""

import functools
import os
import re
from pathlib import Path

import numpy as np
import pytest
from program import Program

ALL_DEGREES = range(2, 8)
DEGREES = ALL_DEGREES if os.environ.get("BIHARM_TEST_LONG") else [2]
TOPICS = ["operator", "smoother", "transfer", "poisson", "varying", "vectors"]
SOLVES = [
    f"--equation {equation} --degree {degree} --cells {cells} --precision {precision} {problem}"
    for equation in ("biharmonic", "poisson")
    for degree in DEGREES
    for cells in ("6x5", "4x2x2")
    for precision, problem in (("mixed", "--problem sine"), ("double", "--load 1"))
]
BIHARM = Path(os.environ["BIHARM"])


def pass_unit_test(folder, topic):
    result = Program(str(BIHARM.parent / f"ptx_{topic}"), folder).run("", timeout=900)
    assert result.returncode == 0, result.stdout + result.stderr


def solve_like_the_cpu(folder, case, ranks=2):
    biharm, options = Program(str(BIHARM), folder), f"{case} --tol 1e-12 --threads 1"
    cpu, expected = biharm.solve_for_values(f"{options} --gather-below 1 --backend cpu")
    report, values = biharm.solve_for_values(f"{options} --gather-below 1 --backend cuda", ranks)
    assert (report["backend"], report["iterations"]) == ("cuda", cpu["iterations"])
    assert np.abs(values - expected).max() <= 1e-11 * np.abs(expected).max()


def measure_peaks(folder, _):
    options = "--backend cuda --cells 2x2 --degree 2 --kernel operator --repeats 1"
    result = Program(str(BIHARM), folder).run(f"bench {options}")
    assert result.returncode == 0, result.stderr


@pytest.fixture(scope="module")
def entries_in(tmp_path_factory):
    """Runs a check once, and returns the entries that it executed."""

    @functools.cache
    def run(check, argument):
        folder = tmp_path_factory.mktemp("ptx")
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("BIHARM_EMULATOR_OPCODES", str(folder / "opcodes"))
            patch.setenv("BIHARM_TEST_DEGREES", ",".join(map(str, DEGREES)))
            check(folder, argument)
        return {line.split()[0] for line in (folder / "opcodes").read_text().splitlines()}

    return run


@pytest.mark.parametrize("topic", TOPICS)
def test_unit_tests(entries_in, topic):
    assert entries_in(pass_unit_test, topic)


@pytest.mark.parametrize("case", SOLVES)
def test_solves_on_two_ranks(entries_in, case):
    assert any("copy_regions" in entry for entry in entries_in(solve_like_the_cpu, case))


@pytest.mark.parametrize("cells", ["5x4", "3x2x2"])
def test_poisson_on_one_rank(tmp_path, cells):
    solve_like_the_cpu(tmp_path, f"--equation poisson --degree 2 --cells {cells}", ranks=1)


def test_every_entry_of_the_library_is_executed(entries_in):
    executed = entries_in(measure_peaks, None).union(
        *[entries_in(pass_unit_test, topic) for topic in TOPICS],
        *[entries_in(solve_like_the_cpu, case) for case in SOLVES],
    )
    library = Path(os.environ["BIHARM_LIBRARY"]).read_bytes().decode("latin-1")
    modules = {frozenset(re.findall(r"\.entry (\w+)", text)) for text in library.split(".target")}
    modules.discard(frozenset())
    assert executed <= set().union(*modules)
    # A degree has a module for each equation and precision, and no two have a name in common.
    assert sum(map(len, modules)) == len(set().union(*modules))
    missed = [module - executed for module in modules if not module <= executed]
    assert len(missed) == 4 * (len(ALL_DEGREES) - len(DEGREES)), missed
    assert all(module in modules for module in missed), missed
