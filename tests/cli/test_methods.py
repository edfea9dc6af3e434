"""Every smoother, local solver and outer method."""

import itertools

import numpy as np
import pytest
from program import BAD_INPUT, NOT_CONVERGED, assert_refused, relative_difference

CASE = "--problem sine --degree 4 --cells 12x10 --threads 1"


@pytest.mark.parametrize(
    ("smoother", "local_solver", "solver"),
    [
        pytest.param(*words, marks=[] if "fdm" in words else [pytest.mark.heavy])
        for words in itertools.product(
            ["mvs", "avs"], ["fdm-corrected", "fdm", "exact"], ["cg", "gmres"]
        )
    ],
)
def test_mixed_precision_does_as_well_as_double(biharm, smoother, local_solver, solver):
    _, expected = biharm.solve_for_values(f"{CASE} --tol 1e-14 --precision double")
    method = (
        f"{CASE} --smoother {smoother} --local-solver {local_solver} --solver {solver} --tol 1e-10"
    )
    iterations = []
    for precision in ("mixed", "double"):
        report, values = biharm.solve_for_values(f"{method} --precision {precision}")
        assert relative_difference(values, expected) <= 3e-10
        iterations.append(report["iterations"])
    assert abs(iterations[0] - iterations[1]) <= 1


@pytest.mark.parametrize("cells", ["40x30", pytest.param("7x6x9", marks=pytest.mark.heavy)])
def test_atomic_and_coloured_sums_agree(biharm, cells):
    options = f"--problem sine --cells {cells} --precision double --tol 1e-3 --steps 2"
    coloured, expected = biharm.solve_for_values(f"{options} --smoother avs --threads 1")
    atomic, values = biharm.solve_for_values(f"{options} --smoother avs-atomic --threads 2")
    assert atomic["history"] == pytest.approx(coloured["history"], rel=1e-9)
    assert relative_difference(values, expected) <= 1e-13


@pytest.mark.parametrize(
    "method",
    [
        "--smoother avs --steps 2 --solver gmres --restart 4",
        "--smoother avs-atomic --precision double --stop residual",
        "--local-solver exact --steps 2",
        "--solver fmg",
        "--solver fmg --degree 2",
    ],
)
@pytest.mark.heavy
def test_any_number_of_ranks(biharm, method):
    options = f"--problem sine --degree 3 --cells 70x52 --threads 1 {method}"
    serial, expected = biharm.solve_for_values(options)
    report, values = biharm.solve_for_values(options, ranks=6)
    assert report["iterations"] == serial["iterations"]
    assert np.abs(values - expected).max() <= 1e-11


@pytest.mark.parametrize(
    "case",
    [
        "--degree 3 --level 4",
        *[
            pytest.param(case, marks=pytest.mark.heavy)
            for case in (
                "--degree 2 --level 7",
                "--degree 3 --level 8",
                "--degree 4 --cells 37x50 --size 1x2",
                "--degree 5 --level 4",
                "--degree 6 --level 3",
                "--degree 7 --level 3",
                "--degree 3 --dim 3 --level 4",
                "--degree 4 --level 5 --smoother avs",
                "--degree 6 --level 3 --local-solver fdm",
            )
        ],
    ],
)
def test_full_multigrid_reaches_the_discretization_error(biharm, case):
    converged = biharm.solve(f"--problem sine --threads 1 {case} --tol 1e-14")
    report = biharm.solve(f"--problem sine --threads 1 {case} --solver fmg")
    assert report["error_l2"] <= 1.5 * converged["error_l2"]
    if report["degree"] > 2 and (report["smoother"], report["omega"]) == ("mvs", 1):
        assert report["iterations"] == 1


def test_the_preset_yields_to_explicit_options(biharm):
    names = ("problem", "solver", "stop", "local_solver", "precision", "omega")
    report = biharm.solve("--preset paper --level 3")
    assert [report[name] for name in names] == ["sine", "gmres", "residual", "fdm", "double", 0.7]
    report = biharm.solve("--smoother avs --problem plate --preset paper --omega 0.2 --level 3")
    assert [report[name] for name in names] == ["plate", "cg", "residual", "fdm", "double", 0.2]


def test_exact_local_solvers_share_their_inverses(biharm):
    def extra_bytes(level):
        plain, exact = (
            biharm.solve(f"--level {level} --tol 0.1 --local-solver {name}")["allocated_bytes"]
            for name in ("fdm", "exact")
        )
        return exact - plain

    nine_kinds_and_the_coarsest = 10 * 49**2 * 4
    assert extra_bytes(3) == extra_bytes(5) == nine_kinds_and_the_coarsest


def test_full_multigrid_goes_on_when_a_level_falls_short(biharm):
    result = biharm.run("solve --level 4 --solver fmg --max-iterations 1 --quiet")
    assert_refused(result, NOT_CONVERGED, "full multigrid")
    assert "= 1.26531" in result.stdout


def test_a_diverging_smoother_is_reported(biharm):
    result = biharm.run("solve --level 4 --smoother avs --omega 1.5 --max-iterations 20 --quiet")
    assert_refused(result, NOT_CONVERGED, "not converged")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--omega 0", "omega"),
        ("--omega 2", "omega"),
        ("--steps 0", "steps"),
        ("--restart 5", "gmres"),
        ("--solver fmg --tol 1e-3", "fmg"),
    ],
)
def test_bad_input(biharm, options, words):
    assert_refused(biharm.run(f"solve {options}"), BAD_INPUT, words)
