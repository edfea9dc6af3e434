"""A solve that says it has converged has done so, however slow its method."""

import random

import numpy as np
import pytest
from program import NOT_CONVERGED, parse_json, relative_difference

heavy, long = pytest.mark.heavy, pytest.mark.long
TIGHT = "--precision double --tol 1e-12 --steps 3 --threads 1"
STIFF = "--level 5 --degree 2 --penalty 1e3 --boundary-penalty 2e3 --threads 1"


def centre(report):
    return report["probes"][0]["value"]


# The discrete solutions in the next three tests are from sparse direct solves, with the matrix of
# the NumPy model of paper-iterations.tsv.
@pytest.mark.parametrize("method", ["", "--start zero", "--smoother avs", "--solver gmres"])
def test_a_slow_rate_is_allowed_for(biharm, method):
    report = biharm.solve(f"{STIFF} --tol 1e-4 {method}")
    assert centre(report) == pytest.approx(1.26091524e-3, rel=2e-4)


def test_a_stored_solution_does_not_hide_a_slow_rate(biharm):
    early = biharm.run(f"solve {STIFF} --start zero --max-iterations 3 --output early.h5")
    assert early.returncode == NOT_CONVERGED
    report = biharm.solve(f"{STIFF} --tol 1e-4 --initial early.h5")
    assert centre(report) == pytest.approx(1.26091524e-3, rel=2e-4)


@pytest.mark.parametrize("start", ["auto", "zero"])
def test_cg_converges_with_a_large_penalty(biharm, start):
    report = biharm.solve(f"--level 5 --degree 2 --penalty 20 --start {start} --threads 1")
    assert centre(report) == pytest.approx(1.26121523915e-3, rel=3e-8)


def test_ranks_turn_to_the_symmetric_cycle_together(biharm):
    options = "--cells 41x36 --degree 2 --penalty 20 --gather-below 100 --tol 1e-5 --threads 1"
    serial, expected = biharm.solve_for_values(options)
    report, values = biharm.solve_for_values(options, ranks=3)
    assert report["iterations"] == serial["iterations"]
    assert relative_difference(values, expected) <= 1e-10


def random_problem(draw):
    degree, dim = draw.choice([(2, 2), (2, 2), (3, 2), (4, 2), (6, 2), (2, 3), (3, 3)])
    cells = [draw.choice([4, 7, 13, 16, 24] if dim == 2 else [3, 4, 6]) for _ in range(dim)]
    point = ",".join(f"{draw.uniform(0.1, 0.9):.2f}" for _ in range(dim))
    data = ["", f"--point-load {point},1", "--problem sine", "--value x*y*y --tension 100"]
    return (
        f"--degree {degree} --cells {'x'.join(map(str, cells))} {draw.choice(data)}"
        f" --penalty {draw.choice([1, 1, 3, 20, 300])}"
        f" --boundary-penalty {draw.choice([2, 2, 500])}"
    )


def random_method(draw):
    choices = [
        ["", "", "--smoother avs", "--omega 0.1", "--omega 1.7", "--smoother avs --omega 0.03"],
        ["", "--local-solver fdm", "--local-solver exact"],
        ["", "--start zero"],
        ["", "", "--solver gmres"],
    ]
    return " ".join(draw.choice(words) for words in choices)


@heavy
@pytest.mark.parametrize("seed", [*range(8), *(pytest.param(n, marks=long) for n in range(8, 80))])
def test_the_true_error_is_within_about_the_tolerance(biharm, seed):
    draw = random.Random(seed)
    problem = random_problem(draw)
    _, exact = biharm.solve_for_values(f"{problem} {TIGHT}")
    converged = 0
    for method in ("", random_method(draw), random_method(draw)):
        tol = 10 ** -draw.uniform(2, 8)
        options = f"{problem} {method} --tol {tol} --threads 1"
        result = biharm.run(f"solve --json --quiet {options} --output u.h5")
        assert result.returncode in ((0, NOT_CONVERGED) if method else (0,)), options
        if parse_json(result.stdout)["converged"]:
            converged += 1
            with biharm.open("u.h5") as file:
                assert relative_difference(file["solution/u"][...], exact) <= 3 * tol, options
    assert converged > 0


@pytest.mark.parametrize(
    "load", ["--load 1e4*(x>.3)*(x<.31)*(y>.3)*(y<.31)", "--patch-load .3,.3,.31,.31,1e4"]
)
def test_full_multigrid_on_a_load_on_one_cell(biharm, load):
    case = f"--cells 100x100 --boundary supported {load} --probe .305,.305 --threads 1"
    navier = 7.663282e-3
    assert centre(biharm.solve(f"{case} --solver fmg")) == pytest.approx(navier, rel=4e-7)


@heavy
@pytest.mark.parametrize(
    ("cells", "degree", "options"),
    [
        (33, 3, "--patch-load 0.5,0.25,0.53,0.28,1"),
        (50, 4, "--point-load 0.68,0.52,1 --boundary supported"),
        (20, 4, "--patch-load 0.35,0.55,0.4,0.6,1 --smoother avs"),
        (25, 5, "--patch-load 0.28,0.6,0.32,0.64,1 --penalty 300"),
        (33, 2, "--point-load 0.31,0.42,1 --penalty 100"),
    ],
)
def test_full_multigrid_reaches_the_discretization_error_on_rough_data(
    biharm, cells, degree, options
):
    case = f"{options} --threads 1 --export u.npy --export-grid 61x61"

    def values(more):
        biharm.solve(f"{case} {more}")
        return np.load(biharm.folder / "u.npy")

    mesh = f"--cells {cells}x{cells} --degree {degree}"
    discrete = values(f"{mesh} {TIGHT}")
    exact = values(f"--cells {2 * cells}x{2 * cells} --degree 6 --penalty 1 --tol 1e-12")
    error = relative_difference(values(f"{mesh} --solver fmg"), discrete)
    assert error <= 0.5 * relative_difference(discrete, exact)
