"""Formulas with jumps, peaks and poles, wherever these fall in the mesh."""

import math
import random

import numpy as np
import pytest
from program import BAD_INPUT, assert_refused, relative_difference

heavy = pytest.mark.heavy
WALL = "--size 6x4 --boundary supported --rigidity 2e7 --load 1e5*(abs(x-2.5)<0.05) --probe 2.5,2"


def solve(biharm, options, ranks=1):
    return biharm.solve(f"--threads 1 {options}", ranks)


def force(biharm, formula, options):
    return solve(biharm, f"{options} '--load={formula}'")["total_force"]


def deflection(biharm, options, ranks=1):
    return solve(biharm, options, ranks)["probes"][0]["value"]


@pytest.mark.parametrize(("cells", "tolerance"), [("24x16", 1e-5), ("8x8", 1e-3)])
def test_wall_matches_naviers_series(biharm, cells, tolerance):
    assert deflection(biharm, f"{WALL} --cells {cells}") == pytest.approx(2.84708e-4, rel=tolerance)


@heavy
def test_wheel_matches_kelvins_functions(biharm):
    slab = "--size 720x720 --cells 60x60 --rigidity 3.41006e8 --foundation 100"
    wheel = "88.4194*(hypot(x-360,y-360)<6)"
    assert deflection(biharm, f"{slab} --load {wheel}") == pytest.approx(6.69902e-3, rel=5e-5)


def features(generator, dim=2):
    """Formulas just wider than the floor, each with its integral over the unit box."""
    width = {2: 1e-3, 3: 1e-2}[dim] * generator.uniform(1.01, 2)
    x, y, z = (f"({name}-{generator.uniform(0.1, 0.9)})" for name in "xyz")
    angle, slope = generator.uniform(0, math.pi), generator.uniform(-0.09, 0.09)
    c, s = math.cos(angle), math.sin(angle)
    square = f"abs({c}*{x}+({s})*{y})<{width / 2} && abs({c}*{y}-({s})*{x})<{width / 2}"
    squares = f"{x}^2+{y}^2" + (f"+{z}^2" if dim == 3 else "")
    ball = math.pi * width**dim / (2 * dim)
    return {
        "strip": (f"abs({x}+({slope})*y)<{width / 2}", width),
        "ball": (f"{squares}<{width**2 / 4}", ball),
        "cube": (square + (f" && abs({z})<{width / 2}" if dim == 3 else ""), width**dim),
        "peak": (f"exp(-({squares})/{width**2 / 4})", (math.pi * width**2 / 4) ** (dim / 2)),
    }


@heavy
@pytest.mark.parametrize("kind", ["strip", "ball", "cube", "peak"])
@pytest.mark.parametrize(
    "mesh", ["1x1 --degree 7", "13x7 --degree 3", "150x90 --degree 2", "700x3 --degree 2"]
)
def test_the_narrowest_features_have_their_force(biharm, kind, mesh):
    formula, exact = features(random.Random(kind + mesh))[kind]
    assert force(biharm, formula, f"--cells {mesh}") == pytest.approx(exact, rel=1e-4, abs=0)


@pytest.mark.long
@pytest.mark.parametrize("kind", ["strip", "ball", "cube", "peak"])
def test_the_narrowest_features_in_3d(biharm, kind):
    formula, exact = features(random.Random(kind), 3)[kind]
    mesh = "--dim 3 --cells 3x2x5 --degree 2"
    assert force(biharm, formula, mesh) == pytest.approx(exact, rel=1e-4, abs=0)


@heavy
@pytest.mark.parametrize(
    ("formula", "exact"),
    [
        ("x>0.2499997 && x<0.2511", 0.0011003),
        ("y>3e-7 && y<0.0011", 0.0010997),
        ("y>0.9989", 0.0011),
        ("hypot(x-0.45,y-0.52)<0.3", math.pi * 0.09),
        ("sin(25*pi*x)*sin(31*pi*y)", 4 / (25 * 31 * math.pi**2)),
        ("1/hypot(x-0.5,y-0.5)", 4 * math.asinh(1)),
        ("1/sqrt(x)", 2),
        ("log(x*y)", -2),
    ],
)
def test_awkward_places_waves_and_poles(biharm, formula, exact):
    assert force(biharm, formula, "--cells 4x4") == pytest.approx(exact, rel=1e-4, abs=0)


@heavy
def test_a_small_feature_on_a_large_load(biharm):
    formula = "1000*(1+x*y) + (abs(x-0.3)<0.002)*(abs(y-0.6)<0.002)"
    assert force(biharm, formula, "--cells 5x5") - 1250 == pytest.approx(1.6e-5, rel=1e-3)


def test_a_smooth_load_keeps_the_gauss_rule(biharm):
    points, weights = np.polynomial.legendre.leggauss(3)
    gauss = sum(weights @ np.sin(math.pi * (cell + (1 + points) / 2) / 2) / 4 for cell in (0, 1))
    assert abs(gauss - 2 / math.pi) > 1e-6
    assert force(biharm, "sin(pi*x)", "--cells 2x2 --degree 2") == pytest.approx(gauss, rel=1e-14)


def test_a_narrow_gap_in_the_formula_is_refused(biharm):
    result = biharm.run("solve --quiet --cells 2x2 --load sqrt(abs(x-0.4)-0.001)")
    assert_refused(result, BAD_INPUT, "load is NaN at x = 0.")


def centre_under_edge_pulse(datum, lo, hi):
    """Levy's series for a supported unit square, with a datum of 1 on lo < x < hi at y = 0."""
    a = math.pi * np.arange(1, 40)
    modes = 2 * (np.cos(a * lo) - np.cos(a * hi)) / a * np.sin(a / 2) / (2 * np.cosh(a / 2))
    bent = np.tanh(a / 2) / (4 * a)
    return modes @ (1 + a**2 * bent if datum == "value" else -bent)


@pytest.mark.parametrize("datum", ["value", "curvature"])
@pytest.mark.parametrize(("lo", "hi"), [(0.3301, 0.3312), (0.25, 0.5)])
def test_a_pulse_on_an_edge_matches_levys_series(biharm, datum, lo, hi):
    options = f"--cells 16x16 --boundary supported --load 0 --{datum} (x>{lo})*(x<{hi})*(ny<0)"
    expected = centre_under_edge_pulse(datum, lo, hi)
    assert deflection(biharm, options) == pytest.approx(expected, rel=1e-4)


def test_a_narrow_slope_acts_like_a_wider_one_of_the_same_integral(biharm):
    narrow, wide = (
        deflection(biharm, f"--cells 8x8 --load 0 --slope (abs(x-0.33)<{w})*(ny<0)/{w}")
        for w in (0.0006, 0.002)
    )
    assert narrow < 0
    assert narrow == pytest.approx(wide, rel=1e-4)


@heavy
@pytest.mark.parametrize("cells", ["64x64", "45x27"])
def test_full_multigrid_sees_a_small_load_on_every_level(biharm, cells):
    options = f"--cells {cells} --load 1e4*(abs(x-0.305)<0.001) --probe 0.6,0.5"
    converged = deflection(biharm, f"{options} --tol 1e-10")
    assert deflection(biharm, f"{options} --solver fmg") == pytest.approx(converged, rel=1e-5)


@heavy
def test_ranks_do_not_matter(biharm):
    options = (
        "--cells 12x9 --threads 1 --tol 1e-13 --start coarse --load 1e3*(hypot(x-0.5,y-0.45)<0.02) "
        "--value 1e-3*(abs(x-0.5)<0.01) --slope 1e-2*(abs(y-0.44)<0.01) --point-load 0,0.5,2"
    )
    (one, alone), (four, shared) = (biharm.solve_for_values(options, ranks) for ranks in (1, 4))
    assert relative_difference(shared, alone) < 1e-11
    assert four["total_force"] == pytest.approx(one["total_force"], rel=1e-14)
    assert one["total_force"] == pytest.approx(2 + 0.4 * math.pi, rel=1e-6)


@pytest.mark.heavy
def test_data_beyond_the_limit_on_work_get_a_warning(biharm):
    report = biharm.solve("--level 4 --slope 1e-9*(1+sin(1e12*x*x+1e12*y))")
    assert any("--slope is too rough" in warning for warning in report["warnings"])
