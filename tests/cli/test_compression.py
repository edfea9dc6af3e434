"""Tension per direction, and compression. The expected values are from Navier's series."""

import math

import numpy as np
import pytest
from program import BAD_INPUT, assert_refused, parse_json

PLATE = "--boundary supported --threads 1"
CRITICAL = 4 * math.pi**2
long = pytest.mark.long


def navier(tension, foundation=0):
    """The centre of the unit square under a unit load."""
    m, n = np.meshgrid(*[np.arange(1, 2000, 2)] * 2)
    a, b = (np.pi * m) ** 2, (np.pi * n) ** 2
    stiffness = (a + b) ** 2 + tension[0] * a + tension[1] * b + foundation
    return np.sum(16 / (np.pi**2 * m * n) * (-1.0) ** ((m + n) // 2 - 1) / stiffness)


@pytest.mark.parametrize(
    ("tension", "options"),
    [
        ((300, 20), ""),
        ((-30, 0), "--start zero"),
        ((-0.999 * CRITICAL, 0), ""),
        pytest.param((-70, 90), "--solver gmres", marks=long),
        pytest.param((-15, -15), "--smoother avs", marks=long),
    ],
)
def test_the_deflection(biharm, tension, options):
    report = biharm.solve(
        f"{PLATE} --degree 6 --cells 12x11 --tension {tension[0]},{tension[1]} {options}"
    )
    assert report["probes"][0]["value"] == pytest.approx(navier(tension), rel=3e-8)


def test_full_multigrid_and_a_foundation_that_holds(biharm):
    report = biharm.solve(f"{PLATE} --level 5 --tension -150,0 --foundation 1e4 --solver fmg")
    assert report["probes"][0]["value"] == pytest.approx(navier((-150, 0), 1e4), rel=1e-6)


def test_the_sine_problem_in_3d(biharm):
    options = "--problem sine --dim 3 --level 2 --degree 5 --threads 1 --tension"
    assert (
        biharm.solve(f"{options} 200,-20,0")["error_l2"]
        < 2 * biharm.solve(f"{options} 0")["error_l2"]
    )


def test_one_number_serves_all(biharm):
    def centre(tension):
        return biharm.solve(f"--level 3 --tension {tension}")["probes"][0]["value"]

    assert centre("-20") == centre("-20,-20")


@pytest.mark.parametrize(
    ("options", "factor"),
    [
        (f"--level 4 --tension {-1.01 * CRITICAL},0", "0.9901"),
        # Two half waves, which the symmetric load does not excite.
        (f"--size 2x1 --cells 16x8 --tension {-1.05 * CRITICAL},0", "0.9524"),
        # On this mesh the plate looks stable.
        ("--degree 2 --cells 3x3 --foundation 1e6 --tension -2400,0", "0."),
    ],
)
def test_a_plate_that_buckles_is_refused(biharm, options, factor):
    assert_refused(biharm.run(f"solve {PLATE} {options}"), BAD_INPUT, f"buckles at {factor}")


def test_ranks_agree(biharm):
    options = f"solve {PLATE} --cells 9x8 --json --quiet --tension"
    report = parse_json(biharm.run(f"{options} -30,5", 3).stdout)
    assert report["probes"][0]["value"] == pytest.approx(navier((-30, 5)), rel=1e-5)
    assert_refused(biharm.run(f"{options} -50,5", 3), BAD_INPUT, "buckles")


def test_compression_lowers_the_frequencies(biharm):
    options = f"modes {PLATE} --count 2 --degree 6 --level 3 --json --quiet --foundation 200"
    squares = [4 * math.pi**4 - 50 * math.pi**2 + 200, 25 * math.pi**4 - 200 * math.pi**2 + 200]
    frequencies = parse_json(biharm.run(f"{options} --tension -50,0").stdout)["frequencies"]
    assert frequencies == pytest.approx(np.sqrt(squares), rel=1e-6)
    assert_refused(biharm.run(f"{options} --tension -61,0"), BAD_INPUT, "buckles")
