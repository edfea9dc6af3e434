"""Cycles that are replayed as graphs give the same bits and counts, for few calls by the host."""

import json
from collections import Counter

import numpy as np
import pytest
from program import BAD_INPUT, assert_refused, parse_json
from test_devices import RANK, with_variable

SMALL = "--degree 3 --cells 8x6 --gather-below 200 --no-mesh-error"
RANKS = [1]
MOST_CALLS = 20


def assert_same_as_kernels(biharm, options, ranks, wrapper=()):
    plain, expected = biharm.solve_for_values(f"{options} --launch kernels", ranks)
    result = biharm.run(f"solve --json --quiet {options} --output graphs.h5", ranks, wrapper)
    assert result.returncode == 0, result.stderr
    report = parse_json(result.stdout)
    with biharm.open("graphs.h5") as file:
        assert file["solution/u"][...].tobytes() == expected.tobytes()
    assert not plain["graphs"]
    assert (report["history"], report["cycles"]) == (plain["history"], plain["cycles"])
    for table in ("calls", "messages", "bytes"):
        assert report["timings"][table] == plain["timings"][table]
    return report


@pytest.mark.parametrize("ranks", RANKS)
@pytest.mark.parametrize(
    "options",
    [
        f"{SMALL} --start coarse --repeat 1",
        f"{SMALL} --start zero --cycle lean",
        f"{SMALL} --solver gmres --smoother avs --tol 1e-3",
        f"{SMALL} --solver fmg --repeat 1",
        # CG turns to the symmetric cycle.
        "--degree 2 --cells 6x6 --gather-below 1 --penalty 30 --start zero --tol 1e-2",
        # Set-up rehearses the lean cycle; these data then take another order of colours.
        pytest.param(
            "--degree 2 --cells 16x2x2 --size 1x1x1 --start zero --value x --tol 0.1",
            marks=pytest.mark.heavy,
        ),
    ],
)
def test_graphs_change_nothing(biharm, options, ranks):
    report = assert_same_as_kernels(biharm, options, ranks)
    assert (report["graphs"], report["note"]) == (True, None)


@pytest.mark.parametrize("ranks", RANKS)
@pytest.mark.parametrize(
    ("fault", "call"),
    [
        ("CAPTURE_FAULT=1", "stream is capturing"),  # before the halo stream forks
        ("CAPTURE_FAULT=6", "stream is capturing"),  # while it is forked
        ("INSTANTIATE_FAULT=2", "cudaGraphInstantiate"),
        ("INSTANTIATE_FAULT=5", "cudaGraphInstantiate"),  # during the solve
    ],
)
def test_all_fall_back_if_one_rank_cannot_record(biharm, fault, call, ranks):
    wrapper = with_variable(f"BIHARM_EMULATOR_{fault}", only_on=1 if ranks > 1 else None)
    report = assert_same_as_kernels(biharm, SMALL, ranks, wrapper)
    assert not report["graphs"]
    assert report["note"].startswith("running without graphs: ")
    assert call in report["note"]


def count_calls(biharm, options, ranks):
    """For each rank, by name."""
    wrapper = with_variable(f"BIHARM_EMULATOR_CALLS=calls-{RANK if ranks > 1 else 0}.json")
    biharm.run(f"solve {options}", ranks, wrapper)
    files = [biharm.folder / f"calls-{rank}.json" for rank in range(ranks)]
    return [Counter(json.loads(file.read_text()) | {"polls": 0}) for file in files]


def calls_of_more(biharm, options, ranks, fewer, more):
    before = count_calls(biharm, f"{options} {fewer}", ranks)
    after = count_calls(biharm, f"{options} {more}", ranks)
    return [late - early for early, late in zip(before, after)]


def calls_of_an_iteration(biharm, options, ranks):
    options = f"{SMALL} --start zero --tol 1e-15 {options} --max-iterations"
    return calls_of_more(biharm, options, ranks, 2, 3)


@pytest.mark.parametrize("ranks", RANKS)
def test_an_iteration_takes_few_calls(biharm, ranks):
    for calls in calls_of_an_iteration(biharm, "", ranks):
        assert calls["cudaGraphLaunch"] == 2  # the cycle and the product
        assert sum(calls.values()) <= MOST_CALLS, calls


def test_the_count_sees_single_kernels(biharm):
    [calls] = calls_of_an_iteration(biharm, "--launch kernels", 1)
    assert calls["cudaLaunchKernelEx"] > MOST_CALLS
    assert calls["cudaGraphLaunch"] == calls["cudaEventRecord"] == 0


@pytest.mark.parametrize("ranks", RANKS)
def test_later_solves_make_nothing(biharm, ranks):
    for calls in calls_of_more(biharm, f"{SMALL} --tol 1e-3 --repeat", ranks, 1, 2):
        assert calls["cudaGraphLaunch"] > 0
        makers = ("Malloc", "Create", "Capture", "Instantiate")
        assert not [name for name in calls if any(word in name for word in makers)]


def test_mpi_leaves_graphs_to_the_gathered_levels(biharm):
    options = f"{SMALL} --transport host-mpi --repeat 1 --tol 0.1"
    report = assert_same_as_kernels(biharm, options, 2)
    assert (report["graphs"], report["note"]) == (False, None)
    assert count_calls(biharm, options, 2)[0]["cudaGraphLaunch"] > 0
    assert "exchange by MPI" in biharm.solve(f"{options} --launch graph", 2)["note"]


def test_timers_are_off_unless_asked_for(biharm):
    untimed = biharm.solve(f"{SMALL} --output untimed.h5")
    timed = biharm.solve(f"{SMALL} --timers on")
    assert (untimed["timers"], timed["timers"], timed["graphs"]) == (False, True, False)
    assert untimed["timings"]["calls"] == timed["timings"]["calls"]
    shape = np.shape(timed["timings"]["seconds_mean"])
    with biharm.open("untimed.h5") as file:
        for table in ("seconds_min", "seconds_mean", "seconds_max"):
            assert untimed["timings"][table] == np.full(shape, None).tolist()
            assert np.array_equal(file["timings"][table], np.full(shape, np.nan), equal_nan=True)


def test_a_graph_cannot_be_timed(biharm):
    assert_refused(biharm.run("solve --launch graph --timers on"), BAD_INPUT, "cannot be timed")
