"""Plates that vary give the CPU's answer on the emulated CUDA back end."""

import numpy as np
import pytest
from program import parse_json, relative_difference

PLATE = (
    "--boundary free,xmin=periodic,xmax=periodic,ymin=clamped --poisson-ratio 0.3 --threads 1"
    " --rigidity '1 + y + 20 * (hypot(x - 0.7, y - 0.3) < 0.2)' --opening 0.2,0.5,0.4,0.75"
    " --gather-below 1"
)


@pytest.mark.parametrize(
    ("ranks", "options"),
    [
        (1, "--degree 3 --cells 10x9 --tol 1e-4"),
        pytest.param(2, "--degree 2 --cells 30x28 --tol 1e-2", marks=pytest.mark.long),
        pytest.param(2, "--degree 4 --cells 5x4 --support 0.9,0.9", marks=pytest.mark.long),
    ],
)
def test_a_solve(biharm, ranks, options):
    cpu, expected = biharm.solve_for_values(f"{PLATE} {options} --precision double --backend cpu")
    report, values = biharm.solve_for_values(
        f"{PLATE} {options} --precision double --backend cuda", ranks
    )
    assert (report["graphs"], report["iterations"]) == (True, cpu["iterations"])
    assert np.array_equal(np.isnan(values), np.isnan(expected))
    assert relative_difference(np.nan_to_num(values), np.nan_to_num(expected)) < 1e-9
    assert report["reactions"]["faces"] == pytest.approx(cpu["reactions"]["faces"])


@pytest.mark.long
def test_modes_in_mixed_precision(biharm):
    options = f"modes {PLATE} --degree 2 --cells 5x4 --count 1 --json --quiet"
    cpu, cuda = (
        parse_json(biharm.run(f"{options} --backend {name}").stdout) for name in ("cpu", "cuda")
    )
    assert cuda["frequencies"] == pytest.approx(cpu["frequencies"], rel=1e-7)
