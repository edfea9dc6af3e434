"""Free and symmetric edges.

Edges are named in the order xmin, ymin, xmax, ymax: Clamped, Supported, Free, and G for symmetric.
The deflections are those of the unit square with D = q = 1 and Poisson's ratio 0.3, from Lévy's
series, and for the cantilever from a Ritz computation.
"""

import math
from pathlib import Path

import numpy as np
import pytest
from program import BAD_INPUT, assert_refused

PLATES = Path(__file__).parents[2] / "examples" / "plates"
KINDS = {"C": "clamped", "S": "supported", "F": "free", "G": "symmetric"}


def plate(edges, ratio=0.3):
    faces = zip(("xmin", "ymin", "xmax", "ymax"), edges)
    boundary = ",".join(f"{face}={KINDS[kind]}" for face, kind in faces)
    return f"--boundary {boundary} --poisson-ratio {ratio} --threads 1"


def values(report):
    return [probe["value"] for probe in report["probes"]]


@pytest.mark.parametrize(
    "mesh",
    ["--degree 7 --cells 13x10", pytest.param("--degree 5 --level 8", marks=pytest.mark.heavy)],
)
@pytest.mark.parametrize(
    ("edges", "expected"),
    [("SFSF", [0.01309368130, 0.01501125697]), ("SCSF", [0.00566719521, 0.01123593950])],
)
def test_levys_plates(biharm, mesh, edges, expected):
    report = biharm.solve(f"{plate(edges)} {mesh} --tol 1e-10 --probe .5,.5 --probe .5,1")
    assert values(report) == pytest.approx(expected, rel=1e-9)
    assert report["probes"][1]["moments"]["yy"] == pytest.approx(0, abs=1e-7)
    assert report["total_force"] == pytest.approx(1, rel=1e-13)


def test_cantilever(biharm):
    report = biharm.solve(f"{plate('CFFF')} --level 6 --probe .5,.5 --probe 1,.5 --probe 1,1")
    expected = [0.04584575, 0.12907463, 0.12723571]
    assert values(report) == pytest.approx(expected, rel=1e-5)
    for probe, exact in zip(report["probes"], expected):
        assert abs(probe["value"] - exact) < 3 * probe["mesh_error"]


@pytest.mark.parametrize("cells", ["3x1", "40x2", "200x3"])
def test_a_narrow_strip_is_a_beam(biharm, cells):
    """Without Poisson's ratio the tip sinks by q L^4 / 8 D, which degree 4 holds exactly."""
    report = biharm.solve(f"{plate('CFFF', 0)} --size 100x1 --cells {cells} --probe 100,0")
    assert values(report) == pytest.approx([100**4 / 8], rel=3e-8)


def test_a_corner_force_twists_the_plate(biharm):
    """Held along two edges, u = P x y / (2 D (1 - nu)). That tests the terms of the free corner."""
    options = f"{plate('SSFF')} --degree 3 --cells 5x3 --size 2x1 --point-load 2,1,3 --tol 1e-12"
    report = biharm.solve(f"{options} --probe 2,1 --probe .7,.4")
    assert values(report) == pytest.approx([3 * 2 / 1.4, 3 * 0.28 / 1.4], rel=1e-10)


@pytest.mark.parametrize(
    ("whole", "quarter"),
    [
        ("--cells 12x8 --probe .2,.3", "--cells 6x4 --size .5x.5 --probe .2,.3"),
        ("--cells 4x6x4 --probe .2,.3,.4", "--cells 2x3x2 --size .5x.5x.5 --probe .2,.3,.4"),
    ],
)
def test_a_quarter_equals_the_whole(biharm, whole, quarter):
    common = "--degree 3 --tension 3 --foundation 20 --penalty 1.5 --tol 1e-12"
    upper = ",".join(f"{axis}max=symmetric" for axis in "xyz"[: whole.count("x") + 1])
    expected = values(biharm.solve(f"{common} {whole}"))
    report = biharm.solve(f"{common} {quarter} --boundary {upper}")
    assert values(report) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("degree", [2, 3, 5])
def test_iterations_stay_near_the_clamped_plates(biharm, degree):
    def iterations(edges):
        options = f"--degree {degree} --level 5 --start zero --no-mesh-error"
        return biharm.solve(f"{plate(edges)} {options}")["iterations"]

    most = iterations("CCCC") + 2
    assert max(map(iterations, ["CFFF", "SFSF", "FFCC", "GGSF", "FSSG"])) <= most


@pytest.mark.parametrize(
    "method",
    [
        "--precision double --local-solver exact",
        "--solver gmres --local-solver fdm",
        "--smoother avs --steps 2",
        "--smoother avs-atomic",
        "--cycle lean --start zero",
        "--coarse-solver smoother",
        "--solver fmg",
    ],
)
def test_every_method_finds_the_same(biharm, method):
    options = f"{plate('FFGC')} --degree 5 --cells 11x9 --load 1+x*y --probe 0,0"
    expected = values(biharm.solve(f"{options} --tol 1e-11"))
    accuracy = 1e-5 if "fmg" in method else 3e-8
    assert values(biharm.solve(f"{options} {method}")) == pytest.approx(expected, rel=accuracy)


@pytest.mark.parametrize(
    ("options", "ranks"),
    [
        (f"{plate('FFFS')} --cells 23x18 --foundation 900 --disc-load 0,0,.2,1", 6),
        (f"{plate('CFFF')} --cells 40x1 --size 20x1 --smoother avs", 3),
        ("--boundary symmetric,ymax=clamped --degree 2 --cells 6x9x4 --load x", 4),
    ],
)
def test_ranks_do_not_change_the_answer(biharm, options, ranks):
    alone, expected = biharm.solve_for_values(options)
    shared, actual = biharm.solve_for_values(f"{options} --gather-below 1", ranks)
    assert shared["iterations"] == alone["iterations"]
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-12 * abs(expected).max())


@pytest.mark.parametrize("foundation", [1e3, 1, 1e-3])
def test_a_soft_foundation_does_not_drown_the_bending(biharm, foundation):
    """Between symmetric faces, the load cos(pi x) gives itself over pi^4 + alpha."""
    options = f"{plate('GGGG')} --degree 7 --level 3 --foundation {foundation} --load 1+cos(pi*x)"
    near, far = values(biharm.solve(f"{options} --probe 0,0 --probe 1,0"))
    assert (near + far) / 2 == pytest.approx(1 / foundation, rel=1e-8)
    assert (near - far) / 2 == pytest.approx(1 / (math.pi**4 + foundation), rel=3e-8)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (plate("FFFF"), ["rise and sink"]),
        (f"{plate('GFGF')} --tension 1", ["rise and sink"]),
        (plate("FGSF"), ["turn about its edge xmax"]),
        (f"{plate('SFFF')} --tension 1e-9", ["softly", "tol"]),
        ("--dim 3 --boundary xmin=free", ["2D"]),
        (f"{plate('CFFF')} --problem sine", ["sine", "--boundary"]),
        (f"{plate('FFFF')} --foundation 1 --value 1", ["--value"]),
    ],
)
def test_refusals(biharm, options, words):
    assert_refused(biharm.run(f"solve --level 2 {options}"), BAD_INPUT, *words)


@pytest.mark.parametrize(
    ("name", "force"), [("cantilever", 6500 * 1.8 * 4 + 1500 * 4), ("tank", 9810 * 3**3 / 2)]
)
def test_examples_are_resolved(biharm, name, force):
    report = biharm.solve(f"--config '{PLATES / name}.ini'")
    assert (report["total_force"], report["warnings"]) == (pytest.approx(force), [])
