"""Patch, disc and line loads against Navier's series and Kelvin's functions."""

import numpy as np
import pytest
from program import BAD_INPUT, assert_refused, relative_difference

SLAB = "--threads 1 --size 6x4 --boundary supported --rigidity 2e7"
A = np.arange(1, 601)[:, None] * np.pi / 6
B = np.arange(1, 601)[None, :] * np.pi / 4


def navier(integrals, x, y):
    """The slab's deflection, from the integrals of the load times sin(A x) sin(B y)."""
    return np.sum(integrals * np.sin(A * x) * np.sin(B * y) / (A**2 + B**2) ** 2) * 4 / (24 * 2e7)


def patch_integrals(x0, y0, x1, y1):
    return (np.cos(A * x0) - np.cos(A * x1)) * (np.cos(B * y0) - np.cos(B * y1)) / (A * B)


def line_integrals(x0, y0, x1, y1):
    def mean_cosine(start, end):
        return np.cos((start + end) / 2) * np.sinc((end - start) / (2 * np.pi))

    difference = mean_cosine(A * x0 - B * y0, A * x1 - B * y1)
    total = mean_cosine(A * x0 + B * y0, A * x1 + B * y1)
    return np.hypot(x1 - x0, y1 - y0) * (difference - total) / 2


def deflection(report):
    return report["probes"][0]["value"]


@pytest.mark.parametrize(
    ("options", "tolerance"),
    [("--cells 24x16", 1e-6), ("--cells 8x8", 1e-3), ("--cells 25x15 --solver fmg", 1e-4)],
)
def test_a_wall_on_a_slab(biharm, options, tolerance):
    report = biharm.solve(f"{SLAB} {options} --patch-load 2.45,0,2.55,4,1e5 --probe 2.5,2")
    expected = 1e5 * navier(patch_integrals(2.45, 0, 2.55, 4), 2.5, 2)
    assert expected == pytest.approx(2.84708e-4, rel=2e-6)
    assert deflection(report) == pytest.approx(expected, rel=tolerance)
    assert report["total_force"] == pytest.approx(4e4, rel=1e-13)


@pytest.mark.parametrize("ends", [(2.5, 0, 2.5, 4), (0, 0, 6, 4), (5.1, 0.7, 1.3, 2.2)])
def test_a_line_on_a_slab(biharm, ends):
    line = ",".join(map(str, ends))
    report = biharm.solve(f"{SLAB} --cells 24x16 --line-load {line},1e4 --probe 4,3.5")
    assert deflection(report) == pytest.approx(
        1e4 * navier(line_integrals(*ends), 4, 3.5), rel=1e-6
    )


def test_a_wheel_on_a_slab_on_soil(biharm):
    """On an endless slab u = q / k (1 + c ker'(c)), with c = r (k / D)^(1/4)."""
    report = biharm.solve(
        "--threads 1 --size 720x720 --cells 60x60 --rigidity 3.41006e8 --foundation 100 "
        "--disc-load 360,360,6,88.4194"
    )
    assert deflection(report) == pytest.approx(6.69902e-3, rel=5e-5)
    assert report["total_force"] == pytest.approx(88.4194 * np.pi * 36, rel=1e-14)


def test_a_patch_in_3d(biharm):
    report = biharm.solve(
        "--threads 1 --dim 3 --cells 6x6x6 --boundary supported --origin 0,0,-1 "
        "--patch-load .1,.6,-.8,.45,.2,-.3,5 --probe .8,.5,-.5"
    )
    waves = np.meshgrid(*3 * [np.arange(1, 81) * np.pi], sparse=True)
    terms = 5 * 8 / sum(k**2 for k in waves) ** 2
    for k, lo, hi, x in zip(waves, (0.1, 0.2, 0.2), (0.45, 0.6, 0.7), (0.8, 0.5, 0.5), strict=True):
        terms = terms * (np.cos(k * lo) - np.cos(k * hi)) / k * np.sin(k * x)
    assert deflection(report) == pytest.approx(terms.sum(), rel=1e-4)
    assert report["total_force"] == pytest.approx(5 * 0.35 * 0.4 * 0.5, rel=1e-14)


def test_shapes_add_up_wherever_the_box_lies_and_on_any_ranks(biharm):
    def loads(x, y):
        return (
            f"{SLAB} --cells 13x9 --tol 1e-11 --origin {x},{y} "
            f"--patch-load {x + 5},{y + 1},{x + 7},{y + 2},3 "
            f"--patch-load {x},{y},{x + 1},{y + 1},-1 "
            f"--disc-load {x + 3},{y + 2},1.5,2 --line-load {x},{y + 4},{x + 3},{y},1"
        )

    report, values = biharm.solve_for_values(loads(0, 0))
    moved, moved_values = biharm.solve_for_values(loads(500000, -4000000), ranks=3)
    assert relative_difference(moved_values, values) < 1e-10
    for force in report["total_force"], moved["total_force"]:
        assert force == pytest.approx(3 - 1 + 2 * np.pi * 1.5**2 + 5, rel=1e-14)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--patch-load 2,0,3,1,1", ["patch load from (2, 0) to (3, 1)", "outside the box"]),
        ("--origin 5,5 --disc-load .5,.5,.1,1", ["outside the box", "(5, 5) to (6, 6)"]),
        ("--disc-load 1.1,1.1,.12,1", ["outside the box"]),
        ("--line-load .9,1.5,1.5,.9,1", ["outside the box"]),
        ("--patch-load .2,.3,.2,.8,1", ["is empty", "opposite corners"]),
        ("--disc-load .5,.5,-.1,1", ["positive radius"]),
        ("--line-load .5,.5,.5,.5,1", ["different ends"]),
        ("--disc-load .5,.5,.1", ["--disc-load", "X,Y,R,Q"]),
        ("--dim 3 --patch-load 0,0,1,1,1", ["X0,Y0,Z0,X1,Y1,Z1,Q"]),
        ("--dim 3 --disc-load .5,.5,.1,1", ["--disc-load is for 2D"]),
        ("--dim 3 --line-load 0,0,0,1,1,1,1", ["--line-load is for 2D"]),
    ],
)
def test_a_bad_shape_is_refused(biharm, options, words):
    assert_refused(biharm.run(f"solve {options}"), BAD_INPUT, *words)


def test_a_clipped_shape_gets_a_warning(biharm):
    [warning] = biharm.solve("--level 4 --disc-load 0,0,.2,1")["warnings"]
    assert "75% of --disc-load 0,0,0.2,1 is outside the box" in warning
