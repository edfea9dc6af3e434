"""Cycles that are replayed as graphs give the same bits and counts, for few calls by the host."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from program import BAD_INPUT, Program, assert_refused, parse_json
from test_devices import RANK, with_variable

SMALL = "--degree 3 --cells 8x6 --gather-below 200 --no-mesh-error"
BRIEF = f"{SMALL} --tol 1e-3"
RANKS = [1, 2]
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
        f"{BRIEF} --start coarse --repeat 1",
        f"{BRIEF} --start zero --cycle lean",
        f"{BRIEF} --solver gmres --smoother avs --start zero",
        pytest.param(f"{SMALL} --solver fmg --repeat 1", marks=pytest.mark.long),
        # CG turns to the symmetric cycle.
        "--degree 2 --cells 6x6 --gather-below 1 --penalty 30 --start zero --tol 1e-2",
        # Set-up rehearses the lean cycle; these data then take the V-cycle.
        pytest.param(
            "--degree 2 --cells 16x2x2 --size 1x1x1 --start zero --value x --tol 0.1",
            marks=pytest.mark.long,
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
        ("INSTANTIATE_FAULT=5", "cudaGraphInstantiate"),  # during the solve
    ],
)
def test_all_fall_back_if_one_rank_cannot_record(biharm, fault, call, ranks):
    wrapper = with_variable(f"BIHARM_EMULATOR_{fault}", only_on=1 if ranks > 1 else None)
    report = assert_same_as_kernels(biharm, BRIEF, ranks, wrapper)
    assert not report["graphs"]
    assert report["note"].startswith("running without graphs: ")
    assert call in report["note"]


def list_calls(biharm, options, ranks):
    """For each rank, the names in their order."""
    wrapper = with_variable(f"BIHARM_EMULATOR_CALLS=calls-{RANK if ranks > 1 else 0}.txt")
    assert biharm.run(f"solve {options}", ranks, wrapper).returncode == 0
    return [(biharm.folder / f"calls-{rank}.txt").read_text().split() for rank in range(ranks)]


@pytest.mark.parametrize("ranks", RANKS)
def test_an_iteration_takes_few_calls(biharm, ranks):
    for calls in list_calls(biharm, f"{SMALL} --start zero", ranks):
        # Cycles and products take turns.
        cycles = [n for n, name in enumerate(calls) if name == "cudaGraphLaunch"][::2]
        assert len(cycles) > 3
        for start, end in zip(cycles, cycles[1:]):
            iteration = calls[start:end]
            assert iteration.count("cudaMemcpyAsync") == 3, "CG's three sums"
            assert len(iteration) <= MOST_CALLS, iteration


def test_plain_launches_need_no_events_on_one_rank(biharm):
    [calls] = list_calls(biharm, f"{SMALL} --tol 0.1 --launch kernels", 1)
    assert "cudaLaunchKernelEx" in calls
    assert not {"cudaGraphLaunch", "cudaEventRecord"} & set(calls)


@pytest.mark.parametrize("ranks", RANKS)
def test_later_solves_make_nothing(biharm, ranks):
    fewer, more = (list_calls(biharm, f"{SMALL} --tol 0.1 --repeat {n}", ranks) for n in (1, 2))
    for before, after in zip(fewer, more):
        calls = Counter(after) - Counter(before)
        assert calls["cudaGraphLaunch"] > 0
        makers = ("Malloc", "Create", "Capture", "Instantiate")
        assert not [name for name in calls if any(word in name for word in makers)]


def test_mpi_leaves_graphs_to_the_gathered_levels(biharm):
    options = f"{SMALL} --transport host-mpi --repeat 1 --tol 0.1"
    report = assert_same_as_kernels(biharm, options, 2)
    assert (report["graphs"], report["note"]) == (False, None)
    assert "cudaGraphLaunch" in list_calls(biharm, options, 2)[0]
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


@pytest.mark.heavy
def test_the_report_draws_no_levels_without_timers(biharm):
    biharm.solve(f"{BRIEF} --no-solution --output untimed.h5")
    report = Program(str(Path(biharm.binary).parents[1] / "biharm-report"), biharm.folder)
    result = report.run("untimed.h5 --output .")
    assert (result.returncode, result.stderr) == (0, "")
    assert "--timers on" in result.stdout
    assert "convergence.png" in biharm.files()
    assert "levels.png" not in biharm.files()
