"""Loads on graded meshes against Lévy's series, and what the user is told of loads in openings."""

import numpy as np
import pytest
from levy import LevyPlate
from program import BAD_INPUT, assert_refused

PLATE = LevyPlate((3.0, 2.0), (True, False), rigidity=2.0, foundation=5.0)
GRADED = (
    f"--threads 1 --degree 7 {PLATE.options()} --breaks-x 0,0.3,0.6,0.8,0.9,1.1,1.4,1.9,2.5,3"
    " --breaks-y 0,0.002,0.02,0.2,0.45,0.6,0.8,1.1,1.5,2 --probe 2.2,1.3"
)
PATCH = (0.65, 0.3, 1.2, 0.7, 1.0)
SLAB = (
    "--threads 1 --size 6x4 --cells 12x8 --boundary supported --rigidity 2e7 --poisson-ratio 0.2"
    " --opening 2,1,4,2 --probe 1,1"
)


def deflection(report):
    return report["probes"][0]["value"]


@pytest.mark.parametrize(
    "load",
    [
        "--patch-load 0.65,0.3,1.2,0.7,1",
        pytest.param("--load (x>0.65)*(x<1.2)*(y>0.3)*(y<0.7)", marks=pytest.mark.long),
        pytest.param("--load-grid pixels.npy --registration pixel", marks=pytest.mark.long),
    ],
)
def test_a_patch_on_a_graded_mesh(biharm, tmp_path, load):
    pixels = np.zeros((20, 60))
    pixels[3:7, 13:24] = 1
    np.save(tmp_path / "pixels.npy", pixels)
    report = biharm.solve(f"{GRADED} {load}")
    assert deflection(report) == pytest.approx(PLATE.under_patch(PATCH, (2.2, 1.3))[0], rel=1e-6)
    assert report["total_force"] == pytest.approx(0.22, rel=1e-6)


@pytest.mark.long
def test_a_force_on_a_graded_mesh(biharm):
    report = biharm.solve(f"{GRADED} --point-load 0.85,0.5,1")
    expected = PLATE.under_force((0.85, 0.5, 1), (2.2, 1.3))[0]
    assert deflection(report) == pytest.approx(expected, rel=1e-6)


def test_the_force_that_is_lost_in_an_opening_is_named(biharm):
    report = biharm.solve(f"{SLAB} --patch-load 1,1,3,2,500 --line-load 3,0,3,4,100")
    assert report["total_force"] == pytest.approx(800, rel=1e-13)
    (warning,) = (text for text in report["warnings"] if "left out" in text)
    for words in ("50% of --patch-load 1,1,3,2,500", "in an opening", "1 more", "force of 600"):
        assert words in warning


@pytest.mark.long
@pytest.mark.parametrize("load", ["--point-load 3,1.5,1", "--disc-load 3,1.5,0.5,1"])
def test_a_load_in_an_opening_is_refused(biharm, load):
    assert_refused(biharm.run(f"solve {SLAB} {load}"), BAD_INPUT, "(3, 1.5) is in an opening")


@pytest.mark.long
def test_any_number_of_ranks_gives_the_same(biharm):
    options = (
        f"{SLAB} --load 100*sqrt(max(abs(x-3)/0.9,abs(y-1.5)/0.4)-1) --disc-load 4,2,0.7,300"
        " --line-load 2,2,4,2,50 --point-load 3,1,70 --value 1e-6*x*y --edge-moment 3*x --tol 1e-11"
    )
    one, many = biharm.solve(options), biharm.solve(options, ranks=6)
    assert deflection(many) == pytest.approx(deflection(one), rel=1e-9)
    assert many["total_force"] == pytest.approx(one["total_force"], rel=1e-13)


@pytest.mark.long
@pytest.mark.parametrize(
    "data",
    [
        "--boundary supported,xmin=clamped --value 0.01*(x+y>0.43) --slope 0.1*(y>0.61)"
        " --curvature x*y --load (x-0.4)^2+(y-0.5)^2<0.04",
        "--boundary free,xmin=periodic,xmax=periodic,ymin=supported --foundation 3"
        " --edge-force x>0.3 --edge-moment x --value 0.1*sin(2*pi*x)"
        " --load-file first.h5:/solution/u",
    ],
)
def test_even_breaks_give_the_uniform_plate(biharm, data):
    common = "--threads 1 --degree 3 --poisson-ratio 0.3 --tol 1e-11 --probe 0.3,0.6"
    biharm.solve(f"{common} --cells 8x8 --value 1+y+x*(1-x) --output first.h5")
    lines = ",".join(str(n / 8) for n in range(9))
    uniform = biharm.solve(f"{common} {data} --cells 8x8")
    varying = biharm.solve(f"{common} {data} --breaks-x {lines} --breaks-y {lines}", ranks=2)
    assert deflection(varying) == pytest.approx(deflection(uniform), rel=1e-9)
    assert varying["total_force"] == pytest.approx(uniform["total_force"], rel=1e-12)
    assert varying["reactions"]["faces"] == pytest.approx(uniform["reactions"]["faces"], rel=1e-7)
