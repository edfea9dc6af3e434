"""Users' own problems: known values, polynomials, units and formulas."""

import math

import numpy as np
import pytest
from program import BAD_INPUT, assert_refused

heavy = pytest.mark.heavy


def centre(report):
    return report["probes"][0]["value"]


@heavy
def test_supported_plate_matches_naviers_series(biharm):
    report = biharm.solve("--boundary supported --degree 6 --level 5 --tol 1e-13")
    assert centre(report) == pytest.approx(4.06235266068e-3, rel=0, abs=5e-15)


@heavy
def test_moments_of_the_clamped_plate(biharm):
    options = "--degree 7 --level 5 --tol 1e-13 --poisson-ratio 0.3 --probe 0.5,0.5 --probe 0,0.5"
    middle, edge = biharm.solve(f"{options} --output run.h5", ranks=4)["probes"]
    assert middle["moments"]["yy"] == pytest.approx(2.29050908e-2, rel=0, abs=5e-11)
    assert edge["moments"]["xx"] == pytest.approx(-5.1333765e-2, rel=0, abs=5e-10)
    with biharm.open("run.h5") as file:
        assert file["solution/moment_xx"][112, 0] == pytest.approx(edge["moments"]["xx"], rel=1e-8)
        assert file["probes/moment_yy"][0] == middle["moments"]["yy"]


def test_stored_moments_are_those_of_the_polynomial(biharm):
    u = "x^2*y+y^3"
    options = f"--cells 5x4 --size 2x1 --load 0 --value {u} --slope 2*x*y*nx+(x^2+3*y^2)*ny"
    biharm.solve(
        f"{options} --rigidity 2 --poisson-ratio 0.25 --tol 1e-14 --output run.h5", ranks=3
    )
    with biharm.open("run.h5") as file:
        x, y = np.meshgrid(file["mesh/x"], file["mesh/y"])
        for name, expected in {"xx": -7 * y, "yy": -13 * y, "xy": -3 * x}.items():
            assert np.abs(file[f"solution/moment_{name}"] - expected).max() < 1e-8


@heavy
@pytest.mark.parametrize(
    ("faces", "expected"), [("clamped", 5.61202e-3), ("supported", 1.160084e-2)]
)
def test_point_load_on_the_corner_of_four_ranks(biharm, faces, expected):
    options = f"--boundary {faces} --point-load 0.5,0.5,1 --degree 6 --level 6 --grid 2x2"
    assert centre(biharm.solve(options, ranks=4)) == pytest.approx(expected, rel=1e-5)


def polynomial_problem(dim, k):
    """u = s^k with s linear, so that every derivative is a power of s."""
    weights = dict(zip("xyz"[:dim], (0.3, -0.5, 0.4)))
    s = "(1+" + "+".join(f"({w})*{name}" for name, w in weights.items()) + ")"
    normal = "(" + "+".join(f"({w})*n{name}" for name, w in weights.items()) + ")"
    square = sum(w * w for w in weights.values())

    def derivative(order):
        return f"{math.perm(k, order)}*{s}^{max(k - order, 0)}"

    load = f"2*{square**2}*{derivative(4)}-3*{square}*{derivative(2)}+5*{derivative(0)}"
    return (
        f"--degree {k} --rigidity 2 --tension 3 --foundation 5 "
        f"--load {load} --value {s}^{k} "
        f"--slope {normal}*{derivative(1)} --curvature {normal}^2*{derivative(2)} --exact {s}^{k} "
        "--boundary xmin=supported,ymax=supported --threads 1"
    )


@pytest.mark.parametrize(
    ("dim", "degree", "ranks"),
    [
        (2, 2, 1),
        (2, 4, 3),
        *[pytest.param(*case, marks=heavy) for case in [(2, 7, 1), (3, 3, 4), (3, 5, 1)]],
    ],
)
def test_a_polynomial_is_reproduced(biharm, dim, degree, ranks):
    mesh = "--cells 9x6 --size 2x1.3" if dim == 2 else "--cells 5x4x3 --size 2x1.3x0.7"
    report = biharm.solve(f"{polynomial_problem(dim, degree)} {mesh} --tol 1e-14", ranks)
    assert report["error_l2"] < 1e-12


@heavy
@pytest.mark.parametrize("degree", [2, 4])
def test_full_multigrid_with_boundary_data(biharm, degree):
    u = "exp(2*x)*cos(2*y)"
    options = (
        f"--degree {degree} --cells 48x20 --size 2x1 --boundary ymin=supported "
        f"--load 0 --value {u} "
        f"--slope 2*exp(2*x)*(nx*cos(2*y)-ny*sin(2*y)) --curvature=-4*{u} --exact {u}"
    )
    converged = biharm.solve(f"{options} --tol 1e-14")["error_l2"]
    assert biharm.solve(f"{options} --solver fmg", ranks=4)["error_l2"] <= 1.5 * converged


@heavy
@pytest.mark.parametrize("degree", [2, 3, 5])
def test_iterations_stay_near_the_clamped_plates(biharm, degree):
    mesh = f"--level 5 --degree {degree} --threads 1"
    clamped = biharm.solve(mesh)["iterations"]
    for options in (
        "--boundary supported",
        "--boundary xmin=supported",
        "--tension 1e4",
        "--tension 1e8",
        "--foundation 1e8",
        "--boundary supported --tension 1e6 --foundation 1e8",
    ):
        assert biharm.solve(f"{mesh} {options}")["iterations"] <= clamped + 2, options


@pytest.mark.parametrize(
    ("length", "rigidity", "load"),
    [(2, 19230.77, 5e3), (2000, 1.923077e7, 5e-3), (5e-6, 2e-16, 100), (1, 1, 1e-30), (1, 1, 1e30)],
)
def test_units_do_not_matter(biharm, length, rigidity, load):
    unit = biharm.solve("--level 4 --tension 10")
    scaled = biharm.solve(
        f"--level 4 --size {length}x{length} --rigidity {rigidity} --load {load} "
        f"--tension {10 * rigidity / length**2}"
    )
    assert scaled["iterations"] == unit["iterations"]
    assert centre(scaled) == pytest.approx(
        centre(unit) * load * length**4 / rigidity, rel=1e-9, abs=0
    )


def test_zero_load_gives_zero_at_once(biharm):
    report = biharm.solve("--level 4 --load 0")
    assert (report["iterations"], report["converged"], centre(report)) == (0, True, 0)


def test_formulas_mean_what_an_engineer_means(biharm):
    formulas = {
        "-x^2": -0.25,
        "2^3^2 + x**2 + 2^-1": 512.75,
        "pi + e": math.pi + math.e,
        "log(10) + ln(2) + log10(1000)": math.log(20) + 3,
        "1/2 + .5 + 1E-3": 1.001,
        "SIN (Pi*X) + pow(x, 3)": 1.125,
        "(x < 1 && y == 0) ? max(x, 3) : 7": 3,
        "π·x² − 1": math.pi / 4 - 1,  # noqa: RUF001
        "atan2(1, 2) + step(x) + ny": math.atan2(1, 2),
    }
    for formula, expected in formulas.items():
        report = biharm.solve(f"--level 1 --degree 2 --probe 0.5,0 '--value={formula}'")
        assert centre(report) == pytest.approx(expected, rel=4e-16), formula


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--load 'sin(x) + * y'", ["--load", "sin(x) +  >>> * y"]),
        ("--load 2x", ["2 >>> x", "*"]),
        ("--load 'x + q'", ["x +  >>> q", "unknown name"]),
        ("--load z", ["x and y"]),
        ("--load nx", ["x and y"]),
        ("--value 'sin(x'", ["--value", "not closed"]),
        ("--load 1,5", ["1 >>> ,5", "point"]),
        ("--load x=1", ["=="]),
        ("--load 'sqrt(x-0.5)'", ["load is NaN at x = 0.0"]),
        ("--value 1/x", ["boundary value is infinite at x = 0, y = 0"]),
        ("--load 1e-200", ["units"]),
        ("--boundary xmax=free", ["Poisson's ratio"]),
        ("--boundary free --poisson-ratio .3", ["nothing holds the plate"]),
        ("--boundary zmin=supported", ["zmin"]),
        ("--boundary hinged", ["hinged"]),
        ("--curvature 1", ["supported"]),
        ("--point-load 0.5,2,1", ["outside"]),
        ("--point-load 0.5,0.5,0.5,1", ["2D"]),
        ("--rigidity 0", ["rigidity"]),
        ("--tension 1,2,3", ["tension"]),
        ("--poisson-ratio 0.7", ["0.5"]),
        ("--problem sine --load 1", ["--load"]),
    ],
)
def test_bad_input(biharm, options, words):
    assert_refused(biharm.run(f"solve --level 3 --quiet {options}"), BAD_INPUT, *words)
