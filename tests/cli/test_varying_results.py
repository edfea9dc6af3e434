"""Probes, moments, shear, extremes and reactions on plates that vary."""

import numpy as np
import pytest
from banded_plate import OPTIONS, BandedPlate
from program import BAD_INPUT, assert_refused

QUICK = "--threads 1 --no-mesh-error"
STEPPED = (
    f"{OPTIONS} --rigidity 'y<0.4 ? 30 : 3' --foundation 'y<0.7 ? 0 : 500' --degree 7 --tol 1e-12"
    " --breaks-x 0,0.2,0.5,0.65,1 --breaks-y 0,0.1,0.25,0.4,0.45,0.7,0.9,1"
)


def readings(probe):
    return np.array([probe["value"], *probe["moments"].values(), *probe["shear"].values()])


def probes(points):
    return " ".join(f"--probe {x},{y}" for x, y in points)


def imbalance(report):
    reactions = report["reactions"]
    carried = sum(reactions["faces"].values()) + sum(reactions["supports"])
    assert carried + reactions["foundation"] == pytest.approx(report["total_force"], rel=1e-12)
    return abs(report["imbalance"] / report["total_force"])


def test_a_stepped_plate_matches_levy(biharm):
    exact = BandedPlate(lambda y: 30 if y < 0.4 else 3, lambda y: 500 * (y > 0.7), (0.4, 0.7))
    points = [(0.3, 0.2), (0.2, 0.39), (0.6, 0.42), (0.9, 0.95), (0.2, 0.4)]
    report = biharm.solve(f"{STEPPED} {QUICK} {probes(points)}")
    for probe, (x, y) in zip(report["probes"], points):
        expected = (exact.at(x, y - 1e-9) + exact.at(x, y + 1e-9)) / 2
        assert probe["value"] == pytest.approx(expected[0], rel=1e-8)
        assert readings(probe)[1:4] == pytest.approx(expected[1:4], abs=1e-7)
        assert readings(probe)[4:] == pytest.approx(expected[4:], abs=2e-5)
    assert report["reactions"]["foundation"] == pytest.approx(exact.foundation_reaction(), rel=1e-8)
    assert imbalance(report) < 1e-10
    peak = report["extremes"]["xx"]["max"]  # on the stiff side of the step
    assert peak["point"] == pytest.approx([0.5, 0.4], abs=1e-3)
    assert peak["value"] == pytest.approx(exact.at(0.5, 0.4 - 1e-9)[1], rel=1e-3)
    assert report["plate"]["rigidity_range"] == pytest.approx([3, 30], rel=1e-14)
    assert report["plate"]["foundation_range"] == pytest.approx([0, 500], rel=1e-14)
    np.testing.assert_allclose(report["plate"]["width_ranges"], [[0.15, 0.35], [0.05, 0.25]])


@pytest.mark.parametrize("across", ["x", pytest.param("y", marks=pytest.mark.long)])
def test_shear_has_the_gradient_of_a_smooth_rigidity(biharm, across):
    """Without the gradient, the shear along the bands would be off by 0.02."""
    exact, along = BandedPlate(lambda y: np.exp(2 * y)), "xy".replace(across, "")
    points, order = [(0.1, 0.5), (0.25, 0.7625)], slice(None, None, 1 if across == "x" else -1)
    report = biharm.solve(
        f"--boundary supported,{along}min=clamped,{along}max=free --poisson-ratio 0.3 {QUICK}"
        f" --load 'sin(pi*{across})' --rigidity 'exp(2*{along})' --degree 5"
        f" --cells {'x'.join(['8', '40'][order])} {probes(point[order] for point in points)}"
    )
    for probe, point in zip(report["probes"], points):
        shear = readings(probe)[4:][order]
        assert shear == pytest.approx(exact.at(*point)[4:], abs=3e-4)


def test_a_stepped_beam_has_the_reactions_of_beam_theory(biharm):
    """Clamped at 0 and propped at 1. The prop's force R undoes the deflection of the tip:
    the integral of (R s - s^2 / 2) s / D vanishes, where s is the distance from the prop."""
    compliance = [(0.7**n + (1 - 0.7**n) / 1000) / n for n in (3, 4)]
    prop = compliance[1] / 2 / compliance[0]
    report = biharm.solve(
        "--boundary symmetric,xmin=clamped,xmax=supported --rigidity 'x<0.3 ? 1000 : 1' --tol 1e-12"
        f" --breaks-x 0,0.01,0.3,0.32,0.8,1 --breaks-y 0,0.5,0.501,2 --poisson-ratio 0.25 {QUICK}"
        " --probe 0.3,0.5 --probe 0.1,1"
    )
    assert report["reactions"]["faces"] == pytest.approx(
        {"xmin": 2 - 2 * prop, "xmax": 2 * prop}, rel=1e-8
    )
    for probe, s in zip(report["probes"], (0.7, 0.9)):
        moment = prop * s - s**2 / 2
        assert readings(probe)[1:5] == pytest.approx([moment, moment / 4, 0, s - prop], abs=1e-6)


def test_an_opening_across_the_plate_leaves_a_free_edge(biharm):
    points = [(0.75, 0.5), (0.75, 0.3), (0.75, 1), (0.4, 0.6)]
    common = f"--poisson-ratio 0.3 --foundation 40 --rigidity 5 --tol 1e-12 {QUICK} --load 1+y"
    common += f" {probes(points)} --boundary clamped,ymin=supported,ymax=free"
    cut = biharm.solve(f"{common} --cells 8x4 --opening 0.75,0,1,1")
    small = biharm.solve(f"{common},xmax=free --cells 6x4 --size 0.75x1")
    for probe, expected in zip(cut["probes"], small["probes"]):
        assert readings(probe) == pytest.approx(readings(expected), rel=1e-7, abs=1e-9)
    assert cut["reactions"]["faces"] == pytest.approx(
        small["reactions"]["faces"] | {"xmax": 0}, abs=1e-9
    )
    assert cut["reactions"]["foundation"] == pytest.approx(small["reactions"]["foundation"])
    for name, pair in small["extremes"].items():
        for end, extreme in pair.items():
            assert cut["extremes"][name][end]["value"] == pytest.approx(extreme["value"], abs=1e-9)


@pytest.mark.long
def test_rounding_that_spoils_the_answer_is_told(biharm):
    """Without Poisson's ratio a cantilever is a beam, whose tip deflects by 1/8."""
    options = f"--boundary free,xmin=clamped --poisson-ratio 0 --cells 8x8 --probe 1,0.5 {QUICK}"
    for layers in (3, 10):
        report = biharm.solve(f"{options} --refine-at 0.75,0.25,{layers}")
        assert report["reactions"]["faces"]["xmin"] == pytest.approx(1, rel=1e-12)
        is_told = any("Rounding" in warning for warning in report["warnings"])
        assert is_told == (imbalance(report) > 1e-6)
        assert is_told or report["probes"][0]["value"] == pytest.approx(1 / 8, rel=1e-5)


@pytest.mark.long
def test_the_error_norm_leaves_out_an_opening(biharm):
    options = "--load 0 --poisson-ratio 0.3 --breaks-x 0,0.1,0.3,1 --opening 0.1,0.25,0.3,0.75"
    report = biharm.solve(f"{options} {QUICK} --exact x")
    assert report["error_l2"] ** 2 == pytest.approx((1 - (0.3**3 - 0.1**3) / 2) / 3, rel=1e-13)


def test_probes_and_openings(biharm):
    options = f"--cells 4x4 --poisson-ratio 0.3 --opening 0.25,0.25,0.5,0.75 {QUICK}"
    options += " --opening 0.5,0.25,1,0.75"
    for point in ("0.3,0.3", "0.5,0.5", "1,0.5"):
        result = biharm.run(f"solve {options} --probe {point}")
        assert_refused(result, BAD_INPUT, f"({point.replace(',', ', ')})", "opening")
    [by_default] = biharm.solve(options)["probes"]
    assert np.hypot(*np.subtract(by_default["point"], 0.5)) == 0.25


@pytest.mark.long
def test_the_summary_describes_the_plate(biharm):
    result = biharm.run(f"solve {STEPPED} {QUICK} --opening 0.2,0.1,0.5,0.4")
    assert "rigidity 3 to 30, foundation 0 to 500, 1 opening of 2 cells" in result.stderr
    assert "widths 0.15 to 0.35 in x, and 0.05 to 0.25 in y" in result.stderr
    assert ", foundation " in result.stdout


@pytest.mark.long
@pytest.mark.parametrize(
    "edges",
    ["clamped,ymin=supported", "periodic,ymin=clamped,ymax=free", "free"],
)
def test_any_ranks_read_the_same_and_balance(biharm, edges):
    points = [(0.25, 0.5), (0.5, 0.5), (0.5, 0.25), (0.6, 0.75), (0, 0.1)]
    options = (
        f"--boundary {edges} --cells 8x8 --refine-at 0.75,0.25,2 --opening 0.25,0.25,0.5,0.75"
        " --rigidity '2+x+sin(3*y)' --foundation '100*x*y' --tension 3 --support 0.9,0.05,1e4"
        f" --point-load 0.02,0.02,1 --load 1 --poisson-ratio 0.3 --tol 1e-12 {QUICK}"
        f" {probes(points)}"
    )
    one, many = (biharm.solve(options, ranks) for ranks in (1, 4))
    assert max(imbalance(one), imbalance(many)) < 1e-9
    assert many["plate"] == one["plate"]
    assert many["reactions"]["faces"] == pytest.approx(one["reactions"]["faces"], abs=1e-9)
    for probe, expected in zip(many["probes"], one["probes"]):
        assert readings(probe) == pytest.approx(readings(expected), rel=1e-6, abs=1e-9)
    for name, pair in one["extremes"].items():
        for end, extreme in pair.items():
            assert many["extremes"][name][end]["value"] == pytest.approx(extreme["value"], abs=1e-8)
