"""The answer does not depend on how the work is shared."""

import math

import numpy as np
import pytest

ALL_LAYOUTS = [(1, 2), (2, 2), (3, 1), (4, 1), (7, 1), (8, 1), (12, 1), (27, 1)]


def assert_same_answer(biharm, case, layouts):
    """Compares runs on (ranks, threads) with that on one thread, and returns their reports."""
    options = f"{case} --tol 1e-12"
    serial, expected = biharm.solve_for_values(f"{options} --threads 1")
    reports = []
    for ranks, threads in layouts:
        report, values = biharm.solve_for_values(f"{options} --threads {threads}", ranks)
        assert (report["ranks"], report["threads"]) == (ranks, threads)
        assert report["iterations"] == serial["iterations"]
        assert np.abs(values - expected).max() <= 1e-11 * np.abs(expected).max()
        assert report["probes"][0]["value"] == pytest.approx(
            serial["probes"][0]["value"], rel=1e-11, abs=0
        )
        assert report.get("error_h2") == pytest.approx(serial.get("error_h2"), rel=1e-6, abs=0)
        reports.append(report)
    return reports


@pytest.mark.heavy
@pytest.mark.parametrize(
    ("cells", "layouts"), [("192x192", ALL_LAYOUTS), ("24x24x24", [(2, 2), (8, 1), (12, 1)])]
)
def test_several_distributed_levels(biharm, cells, layouts):
    for report in assert_same_answer(biharm, f"--degree 3 --cells {cells}", layouts):
        distributed = sum(math.prod(grid) > 1 for grid in report["timings"]["grid"])
        assert report["ranks"] == 1 or distributed >= 2


@pytest.mark.parametrize(
    "case",
    [
        "--problem sine --degree 3 --cells 100x60 --size 2x1",
        pytest.param(
            "--problem sine --degree 2 --cells 22x20x18 --precision double", marks=pytest.mark.heavy
        ),
    ],
)
def test_uneven_blocks(biharm, case):
    assert_same_answer(biharm, case, [(2, 2), (3, 1)])


@pytest.mark.parametrize(
    ("cells", "ranks"), [("2x2", 7), pytest.param("2x3x2", 27, marks=pytest.mark.heavy)]
)
def test_more_ranks_than_cells(biharm, cells, ranks):
    assert_same_answer(biharm, f"--problem sine --cells {cells}", [(ranks, 1)])


@pytest.mark.heavy
@pytest.mark.parametrize("case", ["--cells 50x48", "--cells 49x45 --smoother avs"])
def test_a_scatter_to_many_ranks(biharm, case):
    [report] = assert_same_answer(biharm, f"--degree 3 {case}", [(16, 1)])
    assert report["timings"]["grid"][:2] == [[4, 4], [1, 1]]


def test_chosen_grid_is_used(biharm):
    assert biharm.solve("--level 7 --degree 3 --grid 4x1", ranks=4)["grid"] == [4, 1]


@pytest.mark.heavy
@pytest.mark.parametrize("ranks", [1, 4])
def test_memory_is_bounded_even_with_output(biharm, ranks):
    report = biharm.solve("--degree 5 --level 9 --tol 1e-2 --output run.h5", ranks)
    assert 8 * report["dofs"] < report["peak_memory_bytes"] <= 64 * report["dofs"] + 100e6 * ranks


def test_no_rank_holds_more_than_its_share(biharm):
    options = "--degree 3 --cells 101x99 --tol 0.1 --threads 1"
    whole, quarter = (biharm.solve(options, ranks)["allocated_bytes"] for ranks in (1, 4))
    one_whole_vector = 8 * 304 * 298
    assert quarter < whole / 4 + one_whole_vector
