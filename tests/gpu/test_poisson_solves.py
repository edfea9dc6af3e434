"""Poisson's equation gets the CPU's answer on the emulated CUDA back end."""

import pytest
from program import relative_difference

LONG = pytest.mark.long


@pytest.mark.parametrize(
    ("ranks", "options"),
    [
        (1, "--degree 3 --cells 7x6 --problem sine"),
        (2, "--degree 2 --cells 4x3x2 --precision double"),
        pytest.param(2, "--degree 6 --cells 9x5 --precision double --omega 0.8", marks=LONG),
        pytest.param(1, "--degree 4 --cells 3x3x4 --problem sine", marks=LONG),
        pytest.param(1, "--degree 7 --cells 2x1x3 --precision double", marks=LONG),
        pytest.param(2, "--degree 2 --cells 8x6 --precision double --smoother avs", marks=LONG),
    ],
)
def test_a_solve(biharm, ranks, options):
    options += " --equation poisson --tol 1e-12 --threads 1 --gather-below 1"
    cpu, expected = biharm.solve_for_values(f"{options} --backend cpu")
    report, values = biharm.solve_for_values(f"{options} --backend cuda", ranks)
    assert (report["backend"], report["iterations"]) == ("cuda", cpu["iterations"])
    assert relative_difference(values, expected) < 1e-11
