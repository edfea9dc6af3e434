"""Graded meshes, and refining them to an accuracy."""

import math
import re

import numpy as np
import pytest
from banded_plate import OPTIONS, BandedPlate
from mesh_errors import MEMBRANE, numbers, random_problem, scales, values_and_errors
from program import BAD_INPUT, NOT_CONVERGED, assert_refused, parse_json

CANTILEVER = "--boundary free,xmin=clamped --poisson-ratio .3"
NEAR_CLAMP = "--point-load .5,.001,1 --poisson-ratio .3 --probe .5,0"
# From an independent assembly and a Ritz computation, at (.5, .5), (1, .5) and (1, 0).
CANTILEVER_DEFLECTIONS = 0.04584575, 0.12907463, 0.12723571


def refine(biharm, options, ranks=1):
    report = biharm.solve(f"{options} --threads 1", ranks)
    assert report["accuracy"]["met"]
    assert report["accuracy"]["reached"] <= report["accuracy"]["asked"]
    return report


def miss(biharm, options):
    """The report of a run that must say in every way that it fell short."""
    result = biharm.run(f"solve --json --quiet --threads 1 {options}")
    assert_refused(result, NOT_CONVERGED, "is missed")
    report = parse_json(result.stdout)
    assert not report["accuracy"]["met"]
    assert "is missed" in report["warnings"][-1]
    return report


def test_cantilever_to_seven_digits_on_a_graded_mesh(biharm):
    report = biharm.solve(
        f"{CANTILEVER} --cells 4x4 --degree 7 --refine-edges 6"
        " --probe .5,.5 --probe 1,.5 --probe 1,0 --threads 1"
    )
    assert report["dofs"] < 50000
    values = [probe["value"] for probe in report["probes"]]
    assert values == pytest.approx(CANTILEVER_DEFLECTIONS, rel=1e-7)


def test_without_probes_the_largest_deflection_is_the_goal(biharm):
    report = refine(biharm, f"{CANTILEVER} --accuracy 1e-7")
    assert report["accuracy"]["of"] == "largest deflection"
    assert report["dofs"] < 50000
    largest = report["extremes"]["u"]["max"]["value"]
    assert largest == pytest.approx(CANTILEVER_DEFLECTIONS[1], rel=1e-7)


@pytest.mark.long
def test_edge_moment_of_a_membrane(biharm):
    """It is -sqrt(D T) times the edge slope of a membrane that is smaller by a layer on each side.

    The slope is q a / T times the sum below. What this leaves out is of the order (layer / a)^2.
    """
    rigidity, tension, load, side = 2.2e-11, 100, 1e3, 1e-3
    slope = 0.5 - sum(4 / (n * math.pi) ** 2 / math.cosh(n * math.pi / 2) for n in range(1, 30, 2))
    side -= 2 * math.sqrt(rigidity / tension)
    exact = -math.sqrt(rigidity * tension) * slope * load * side / tension
    report = refine(biharm, f"{MEMBRANE} --probe 0,5e-4 --accuracy 1e-3")
    [probe] = report["probes"]
    assert abs(probe["moments"]["xx"] - exact) < probe["moments_mesh_error"]["xx"] < -1e-3 * exact
    assert report["dofs"] < 100000


@pytest.mark.long
def test_clamp_moment_beside_a_force(biharm):
    """By Boggio's Green function for a clamped half plane, it is -P / pi at any distance."""
    report = refine(biharm, f"{NEAR_CLAMP} --accuracy 1e-3")
    assert report["probes"][0]["moments"]["yy"] == pytest.approx(-1 / math.pi, rel=1e-3)
    assert report["dofs"] < 100000


@pytest.mark.long
@pytest.mark.parametrize("seed", range(4))
def test_random_plates_have_the_accuracy(biharm, seed):
    options, exact = random_problem(seed)
    options = re.sub(r"--(cells|degree) \S+", "", options)
    report = refine(biharm, f"{options} --accuracy 1e-3")
    for probe, truth in zip(report["probes"], exact):
        assert (abs(values_and_errors(probe)[0] - truth) <= 1e-3 * scales(report)).all()


@pytest.mark.long
def test_smooth_rigidity_is_refined_across_its_change(biharm):
    exact = BandedPlate(lambda y: np.exp(2 * y)).at(0.4, 0.51)[:4]
    report = refine(biharm, f"{OPTIONS} --rigidity exp(2*y) --probe .4,.51 --accuracy 1e-4")
    assert (abs(values_and_errors(report["probes"][0])[0] - exact) <= 1e-4 * scales(report)).all()
    assert report["cells"][1] > 2 * report["cells"][0]


def test_the_summary_gives_a_mesh_that_repeats_the_run(biharm):
    plate = "--size 1.1x.7 --origin=-.3,0 --point-load .1,.2,1 --probe .2,.3 --threads 1"
    summary = biharm.run(f"solve {plate} --accuracy 1e-5 --output run.h5").stdout
    again = biharm.solve(plate + re.search(r"Mesh lines(.*)Load", summary, re.DOTALL)[1])
    with biharm.open("run.h5") as file:
        assert file["probes/values"][0] == pytest.approx(again["probes"][0]["value"], rel=1e-12)
        assert list(file["solution/u"].shape[::-1]) == again["nodes"]


@pytest.mark.long
def test_the_mesh_does_not_depend_on_the_ranks(biharm):
    options = (
        "--opening .2,.2,.4,.6 --support .7,.6 --poisson-ratio .3 --probe .6,.3 --accuracy 1e-3"
    )
    alone, shared = (refine(biharm, f"{options} --gather-below 1", ranks) for ranks in (1, 3))
    assert alone["plate"] == shared["plate"]
    assert alone["probes"][0]["value"] == pytest.approx(shared["probes"][0]["value"], rel=1e-7)


@pytest.mark.parametrize(
    ("plate", "place", "words"),
    [
        ("--point-load .5,.5,1", (0.5, 0.5), "under a point load"),
        ("--support .3,.4", (0.3, 0.4), "at a support"),
        ("--opening .5,.5,1,1", (0.5, 0.5), "at an opening's corner"),
        ("--boundary free,xmin=clamped", (0, 1), "where a clamped edge meets a free one"),
        ("--rigidity (x>.5)*(y>.5)?9:1", (0.5, 0.5), "at a corner of a step"),
    ],
)
def test_singular_moments_are_named(biharm, plate, place, words):
    report = miss(biharm, f"{plate} --poisson-ratio .3 --probe {numbers(place)} --accuracy .05")
    assert f"singular {words}" in report["warnings"][-1]


def test_the_limit_on_dofs_is_plain_in_the_summary(biharm):
    options = f"{NEAR_CLAMP} --accuracy 1e-3 --most-dofs 5000"
    report = miss(biharm, options)
    assert report["dofs"] <= 5000
    assert "above the limit of 5000" in report["warnings"][-1]
    assert "ACCURACY MISSED" in biharm.run(f"solve {options} --threads 1").stdout


@pytest.mark.long
def test_rounding_ends_a_refinement_at_its_best_mesh(biharm):
    report = miss(biharm, f"{CANTILEVER} --probe 1,0 --accuracy 1e-9")
    assert "rounding" in report["warnings"][-1]
    assert report["accuracy"]["reached"] < 1e-4


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("solve --accuracy 0", "must be positive"),
        ("solve --accuracy 2", "from 1e-10 to 0.1"),
        ("solve --accuracy 1e-3 --dim 3", "only a 2D mesh"),
        ("solve --accuracy 1e-3 --degree 2", "degree of 3 or more"),
        ("solve --accuracy 1e-3 --solver fmg", "use CG"),
        ("solve --accuracy 1e-3 --no-mesh-error", "needs the mesh error"),
        ("solve --accuracy 1e-3 --repeat 2", "is for one mesh"),
        ("solve --most-dofs 1e5", "add --accuracy"),
        ("plan --ranks 2 --accuracy 1e-3", "is for biharm solve"),
    ],
)
def test_bad_requests_are_refused(biharm, arguments, words):
    assert_refused(biharm.run(arguments), BAD_INPUT, words)
