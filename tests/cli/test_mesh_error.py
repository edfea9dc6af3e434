"""The estimate of the discretization error, its warnings, the extremes and the default mesh."""

import math

import numpy as np
import pytest
from levy import LevyPlate
from mesh_errors import MEMBRANE, random_problem, scales, values_and_errors
from program import parse_json


def test_the_series_gives_the_handbook_values():
    """Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells, tables 8, 23 and 29."""
    supported, clamped = LevyPlate((1, 1), (False, False)), LevyPlate((1, 1), (True, True))
    whole, centre = (0, 0, 1, 1, 1), (0.5, 0.5)
    assert supported.under_patch(whole, centre)[:2] == pytest.approx([0.00406, 0.0479], rel=1e-3)
    assert supported.under_force((*centre, 1), centre)[0] == pytest.approx(0.0116, rel=1e-3)
    assert clamped.under_patch(whole, (0.5, 0))[2] == pytest.approx(-0.0698, rel=1e-3)


@pytest.mark.parametrize(
    "seed", [*range(60), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(60, 240))]
)
def test_true_error_is_within_three_estimates(biharm, seed):
    options, exact = random_problem(seed)
    report = biharm.solve(options)
    scale, worst = scales(report), 0
    for probe, truth in zip(report["probes"], exact):
        values, estimates = values_and_errors(probe)
        assert (abs(values - truth) <= 3 * np.maximum(estimates, 1e-8 * scale)).all()
        worst = max(worst, (abs(values - truth) / scale).max())
    if worst > 0.03:
        assert report["warnings"]
    if worst < 1e-5:
        assert not report["warnings"]


@pytest.mark.parametrize("mesh", ["--degree 2 --cells 9x8x12", "--degree 5 --cells 3x1x8"])
def test_estimate_holds_in_3d(biharm, mesh):
    report = biharm.solve(f"--problem sine {mesh} --probe .3,.45,.8")
    [probe] = report["probes"]
    error = abs(probe["value"] - math.prod(math.sin(math.pi * x) for x in probe["point"]))
    assert probe["mesh_error"] / 300 < error < 3 * probe["mesh_error"]


@pytest.mark.parametrize(
    "options",
    [
        "--level 4 --probe 0,.5 --probe .5,.5",
        "--level 5 --degree 3 --point-load .5,.5,1 --probe .5,0 --probe .25,.5",
        "--size 4x1 --level 6 --probe 4,0 --probe 0,.5",
        "--level 3 --load 0",
    ],
)
def test_resolved_plates_get_no_warning(biharm, options):
    assert biharm.solve(f"{options} --poisson-ratio .3")["warnings"] == []


@pytest.mark.parametrize(
    ("options", "name", "exact", "remedy"),
    [
        # The layer's moment is -sqrt(D tension) times the membrane's slope, 0.3377 q a / T.
        (f"{MEMBRANE} --level 6 --probe 0,5e-4", "xx", -1.58e-7, "bends within about 4.7e-07"),
        ("--level 5 --point-load .5,.001,1 --poisson-ratio .3 --probe .5,0", "yy", -1 / math.pi,
         "a point load is only 0.001 away"),
    ],
)  # fmt: skip
def test_unresolved_moments_get_a_warning_and_a_fair_estimate(biharm, options, name, exact, remedy):
    report = biharm.solve(options)
    [probe], [warning] = report["probes"], report["warnings"]
    error = abs(probe["moments"][name] - exact)
    assert error / 3 < probe["moments_mesh_error"][name] < 3 * error
    assert f"M{name}" in warning
    assert remedy in warning
    assert warning in biharm.run(f"solve {options}").stdout


def test_moments_under_a_point_load_are_called_infinite(biharm):
    [warning] = biharm.solve("--level 4 --point-load .5,.5,1 --poisson-ratio .3")["warnings"]
    assert "infinite" in warning


def test_extremes_lie_between_the_nodes_too(biharm):
    """On a supported plate, the load sin(2 pi x) sin(pi y) gives itself over 25 pi^4."""
    report = biharm.solve(
        "--cells 13x7 --degree 7 --origin=-1,2 --boundary supported --poisson-ratio .25"
        " --load 25*pi^4*sin(2*pi*x)*sin(pi*y) --tol 1e-12"
    )
    for name, height in ("u", 1), ("xx", 4.25 * math.pi**2), ("yy", 2 * math.pi**2):
        for end, sign, x in ("min", -1, -0.25), ("max", 1, -0.75):
            extreme = report["extremes"][name][end]
            assert extreme["value"] == pytest.approx(sign * height, rel=1e-7)
            assert extreme["point"] == pytest.approx([x, 2.5], abs=1e-4)
    assert report["extremes"]["xy"]["max"]["value"] == pytest.approx(1.5 * math.pi**2, rel=1e-7)


@pytest.mark.parametrize("mesh", ["--cells 37x22 --gather-below 1", "--cells 9x1", "--cells 6x40"])
def test_readings_do_not_depend_on_the_ranks(biharm, mesh):
    options = f"{mesh} --degree 3 --poisson-ratio .3 --point-load .49,.5,1 --probe .4905,.5"
    alone, shared = (biharm.solve(f"{options} --probe .99,.1", ranks) for ranks in (1, 4))
    for one, other in zip(alone["probes"], shared["probes"]):
        np.testing.assert_allclose(values_and_errors(one), values_and_errors(other), rtol=1e-6)
    for name, pair in alone["extremes"].items():
        for end, extreme in pair.items():
            assert shared["extremes"][name][end]["value"] == pytest.approx(extreme["value"])


def test_the_file_holds_the_estimates_and_warnings(biharm):
    report = biharm.solve("--level 1 --degree 2 --poisson-ratio .3 --output run.h5")
    [probe] = report["probes"]
    with biharm.open("run.h5") as file:
        assert file["probes/mesh_errors"][0] == probe["mesh_error"]
        assert file["probes/moment_xx_mesh_errors"][0] == probe["moments_mesh_error"]["xx"]
        assert list(file["summary/warnings"].asstr()) == report["warnings"] != []
        assert file["summary"].attrs["total_force"] == pytest.approx(1)
        assert file["summary/u/max"].attrs["value"] == report["extremes"]["u"]["max"]["value"]


def test_the_estimate_can_be_left_out(biharm):
    report = biharm.solve("--level 1 --degree 2 --no-mesh-error")
    assert (report["probes"][0]["mesh_error"], report["warnings"]) == (None, [])


@pytest.mark.parametrize("size", ["1x1", "6x4", "1x37", "720x0.9", "3x1x0.2 --dim 3"])
def test_default_mesh_has_about_square_cells(biharm, size):
    plan = biharm.run(f"plan --ranks 1 --json --size {size}")
    report = parse_json(plan.stdout)
    widths = np.array(size.split()[0].split("x"), float) / report["cells"]
    assert widths.max() / widths.min() < 1.3
    assert 2.5e5 < report["dofs"] <= 2.5e6
