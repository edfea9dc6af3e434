"""The multigrid on plates that vary: how fast it converges, and to what.

The bounds are the counts of an independent NumPy model with assembled matrices, for the degrees 2,
3 and 5, and allow two more.
"""

import numpy as np
import pytest
from program import NOT_CONVERGED, assert_refused, relative_difference
from varying_plates import random_plate

PLATE = "--poisson-ratio 0.3 --threads 1 --no-mesh-error"
INSET = "(abs(x - 0.5) < 0.125) * (abs(y - 0.5) < 0.125)"
BEAM = "--boundary free,xmin=clamped --poisson-ratio 0 --cells 8x8 --probe 1,0.5 --threads 1"
CASES = {
    "--rigidity '(1 + x * y)^3'": (10, 7, 6),
    "--rigidity '(1 + 9 * x * y)^3'": (12, 11, 11),
    "--rigidity '1 + 9 * (abs(x - 0.47) < 0.03)'": (10, 8, 4),
    "--rigidity '1 + 1e6 * (abs(x - 0.47) < 0.03)'": (10, 8, 4),
    f"--rigidity '1 + 1e6 * {INSET}'": (11, 7, 4),
    f"--rigidity '1 - 0.999999 * {INSET}'": (9, 6, 3),
    "--opening 0.5,0.5,1,1": (11, 8, 4),
    "--opening 0.25,0.25,0.5,0.625": (11, 8, 4),
    "--refine-edges 10": (10, 5, 3),
    "--refine-at 0.3,0.4,10": (10, 5, 3),
    "--refine-edges 6 --boundary free,xmin=clamped": (10, 5, 3),
}
long = pytest.mark.long


def known(values):
    return values[~np.isnan(values)]


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("degree", [pytest.param(2, marks=long), 3, pytest.param(5, marks=long)])
def test_iterations_from_zero(biharm, case, degree):
    report = biharm.solve(f"{PLATE} {case} --level 5 --degree {degree} --start zero")
    assert report["iterations"] <= CASES[case][(2, 3, 5).index(degree)] + 2


@long
@pytest.mark.parametrize(
    "rigidity",
    [
        "--rigidity '1 + 29 * (hypot(x - 0.5, y - 0.5) < 0.25)'",
        "--rigidity '30 - 29 * (hypot(x - 0.5, y - 0.5) < 0.25)'",
        "--rigidity '1 + 100 * (abs(sin(20 * pi * x)) < 0.1 || abs(sin(20 * pi * y)) < 0.1)'",
        "--rigidity-grid random.npy",
    ],
)
def test_jumps_that_coarse_meshes_cannot_keep(biharm, rigidity):
    np.save(biharm.folder / "random.npy", 100 ** np.random.default_rng(1).random((128, 128)))
    assert biharm.solve(f"{PLATE} {rigidity} --level 7 --degree 2")["iterations"] <= 40


@pytest.mark.parametrize(("degree", "layers"), [(4, 16), (7, 10)])
def test_rounding_in_tiny_cells_does_not_bend_a_beam(biharm, degree, layers):
    report = biharm.solve(f"{BEAM} --degree {degree} --refine-at 0.75,0.25,{layers} --tol 1e-11")
    assert report["probes"][0]["value"] == pytest.approx(1 / 8, rel=1e-10)
    assert "double precision" in report["note"]


@long
def test_cells_beyond_double_precision_are_named(biharm):
    result = biharm.run(f"solve {BEAM} --refine-at 0.75,0.25,24 --max-iterations 30 --quiet")
    assert_refused(result, NOT_CONVERGED, "not converged", "cells differ")


@pytest.mark.parametrize("seed", [pytest.param(s, marks=[long] * (s > 1)) for s in range(12)])
def test_any_ranks_give_the_same_answer(biharm, seed):
    plate = f"{random_plate(seed)} --gather-below {(1, 500)[seed % 2]}"
    (alone, expected), (shared, values) = (
        biharm.solve_for_values(plate, ranks) for ranks in (1, 2 + seed % 4)
    )
    assert shared["iterations"] == alone["iterations"]
    assert relative_difference(known(values), known(expected)) < 1e-13


@long
def test_the_additive_smoother_converges_on_a_rough_map(biharm):
    plate = "--cells 64x64 --degree 3 --poisson-ratio 0.3 --rigidity 'exp(3 * sin(50 * x * y))'"
    assert biharm.solve(f"{plate} --smoother avs --solver gmres")["iterations"] <= 80


@long
@pytest.mark.parametrize(
    ("seed", "method"),
    enumerate(
        [
            "",
            "--solver gmres",
            "--smoother avs",
            "--smoother avs-atomic",
            "--local-solver fdm",
            "--local-solver exact",
            "--start coarse",
            "--stop residual",
            "--solver fmg",
        ]
    ),
)
def test_every_method_reaches_the_tolerance(biharm, seed, method):
    plate = random_plate(seed)
    _, expected = biharm.solve_for_values(f"{plate} --tol 1e-13 --precision double")
    _, values = biharm.solve_for_values(f"{plate} {method}")
    assert relative_difference(known(values), known(expected)) < 3e-8
