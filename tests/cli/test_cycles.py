"""The lean cycle, the start from the coarse levels, and the last step without a cycle."""

import numpy as np
import pytest
from program import BAD_INPUT, assert_refused, relative_difference

heavy = pytest.mark.heavy

# |Vr| / |x| on the clamped plate, from the NumPy model of paper-iterations.tsv with the lean cycle.
# It solves the coarsest level exactly, which accounts for up to half a percent.
MODEL_HISTORIES = {
    "--degree 2 --level 5": [2.008e-2, 1.794e-3, 4.507e-4, 4.454e-5],
    "--degree 3 --level 5": [2.746e-4, 3.650e-6, 7.291e-8, 3.826e-9],
    "--degree 2 --level 4 --dim 3": [2.636e-2, 2.392e-3, 1.555e-3, 2.197e-4],
    "--degree 3 --level 4 --dim 3": [2.093e-3, 1.206e-4, 5.145e-6, 2.419e-7],
}


@pytest.mark.parametrize("case", MODEL_HISTORIES)
def test_the_lean_cycle_converges_like_the_model(biharm, case):
    report = biharm.solve(f"{case} --start zero --precision double --tol 1e-11")
    assert report["cycle"] == "lean"
    assert report["history"][1:5] == pytest.approx(MODEL_HISTORIES[case], rel=5e-3, abs=0)


@pytest.mark.parametrize(
    "case",
    [
        "--degree 2 --cells 15x32 --point-load 0.31,0.42,1 --start zero",
        "--degree 5 --cells 43x32 --point-load 0.31,0.42,1 --smoother avs --steps 2 --start zero",
        "--degree 4 --cells 35x59 --load sin(37*x)*y --boundary xmin=supported --start coarse",
    ],
)
def test_a_predicted_error_is_within_the_tolerance_like_a_measured_one(biharm, case):
    _, exact = biharm.solve_for_values(f"{case} --precision double --tol 1e-14")
    predicted = 0
    for tol in np.geomspace(1e-7, 1e-10, 5):
        report, values = biharm.solve_for_values(f"{case} --tol {tol}")
        assert relative_difference(values, exact) <= 1.5 * tol
        assert report["cycles"] - report["iterations"] in (0, 1)
        predicted += report["cycles"] == report["iterations"]
    assert predicted > 0


@pytest.mark.parametrize(("solver", "ranks"), [("cg", 1), ("gmres", 3)])
def test_a_coarse_start_gives_the_same_solution_sooner(biharm, solver, ranks):
    case = f"--cells 70x52 --value x*y*y --load 30 --solver {solver} --tol 1e-10 --threads 1"
    from_zero, expected = biharm.solve_for_values(f"{case} --start zero")
    report, values = biharm.solve_for_values(case, ranks)
    assert (from_zero["start"], report["start"]) == ("zero", "coarse")
    assert report["cycles"] < from_zero["cycles"]
    assert relative_difference(values, expected) <= 3e-10


def test_a_coarse_start_within_the_tolerance_is_still_corrected(biharm):
    case = "--problem sine --level 5"
    converged = biharm.solve(f"{case} --tol 1e-13")
    report = biharm.solve(f"{case} --start coarse --tol 1e-4")
    assert (report["iterations"], report["cycles"]) == (1, 1)
    assert 0 < report["fractional_iterations"] < 2
    assert report["error_h2"] <= 1.1 * converged["error_h2"]  # the coarser mesh's is 8 times that


@pytest.mark.parametrize(
    ("equation", "centre"), [("biharmonic", 1.26531908748e-3), ("poisson", 0.0736713532815)]
)
@pytest.mark.parametrize("solver", ["cg", "gmres"])
def test_the_lean_cycle_converges_with_an_additive_smoother(biharm, equation, centre, solver):
    report = biharm.solve(
        f"--equation {equation} --solver {solver} --smoother avs --cycle lean --start zero"
    )
    assert report["probes"][0]["value"] == pytest.approx(centre, rel=1e-6)
    assert report["iterations"] <= 30


@heavy
def test_the_finest_meshes_start_from_the_coarse_levels(biharm):
    report = biharm.solve("--degree 7 --level 9 --tol 1e-11")
    assert (report["start"], report["iterations"] <= 2) == ("coarse", True)
    assert report["probes"][0]["value"] == pytest.approx(1.26531908748e-3, rel=1e-11, abs=0)
    assert report["peak_memory_bytes"] <= 64 * report["dofs"] + 100e6


@pytest.mark.parametrize(
    "options",
    [
        "--level 3",
        "--cells 64x4 --size 16x1",
        "--level 4 --foundation 1e6",
        "--level 4 --solver gmres",
        "--level 4 --problem sine",
        "--level 4 --value x",
    ],
)
def test_where_the_v_cycle_is_the_default_from_zero(biharm, options):
    assert biharm.solve(f"{options} --start zero")["cycle"] == "v"


@pytest.mark.parametrize(
    ("options", "start", "cycle"),
    [
        ("--level 4", "coarse", "v"),
        ("--level 4 --start zero", "zero", "lean"),
        ("--level 4 --stop residual", "zero", "v"),
        ("--dim 3 --level 2", "coarse", "v"),
        ("--dim 3 --level 4", "zero", "lean"),
        ("--dim 3 --level 4 --value x", "coarse", "v"),
    ],
)
def test_the_default_start_and_cycle(biharm, options, start, cycle):
    report = biharm.solve(f"{options} --degree 2 --tol 1e-2 --threads 1")
    assert (report["start"], report["cycle"]) == (start, cycle)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--cycle w", "lean"),
        ("--solver fmg --start zero", "full multigrid"),
        ("--start coarse --initial old.h5", "only one"),
    ],
)
def test_bad_input(biharm, options, words):
    assert_refused(biharm.run(f"solve {options}"), BAD_INPUT, words)
