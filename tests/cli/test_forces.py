"""Edge forces and moments, shear forces, and reactions."""

import h5py
import numpy as np
import pytest
from levy import LevyPlate
from program import BAD_INPUT, assert_refused

CANTILEVER = "--boundary free,xmin=clamped --poisson-ratio 0"


def solve(biharm, options, ranks=1):
    report = biharm.solve(f"--threads 1 {options}", ranks)
    reactions = report["reactions"]
    carried = sum(reactions["faces"].values()) + reactions["foundation"]
    assert carried == pytest.approx(report["total_force"], rel=1e-8, abs=1e-9)
    assert reactions["supports"] == []
    return report


def test_a_beam_under_a_force_and_a_moment_at_its_tip(biharm):
    report = solve(
        biharm,
        f"{CANTILEVER} --size 2x0.5 --cells 4x3 --rigidity 5 --tol 1e-12 --probe 2,0.2"
        " --edge-force '3*(nx>0)' --edge-moment '7*(nx>0)'",
    )
    [tip] = report["probes"]
    assert tip["value"] == pytest.approx(3 * 2**3 / (3 * 5) - 7 * 2**2 / (2 * 5))
    assert tip["moments"]["xx"] == pytest.approx(7)
    assert tip["shear"] == pytest.approx({"x": 3, "y": 0}, abs=1e-6)
    assert report["reactions"]["faces"] == pytest.approx({"xmin": 1.5})


@pytest.mark.parametrize(
    ("boundary", "cells", "ranks"),
    [
        ("supported", "5x4", 1),
        ("supported,xmax=free", "5x4 --start coarse", 1),
        ("supported,ymin=free,ymax=free", "7x6 --gather-below 1", 4),
        ("supported,xmin=free,ymax=clamped", "3x2", 1),
    ],
)
def test_a_polynomial_is_exact_where_supports_settle(biharm, boundary, cells, ranks):
    u, xx, yy = "x^2*y^2+y^3+x^3*y", "(2*y^2+6*x*y)", "(2*x^2+6*y)"
    options = (
        f"--boundary {boundary} --cells {cells} --size 1.5x1 --rigidity 2 --poisson-ratio 0.3"
        f" --load 16 --value {u} --exact {u} --tol 1e-12"
        f" --edge-moment=-2*(nx^2*({xx}+0.3*{yy})+ny^2*({yy}+0.3*{xx}))"
    )
    if "free" in boundary:
        options += " --edge-force=-2*(nx*(6*y+1.7*4*x)+ny*(6+1.7*(4*y+6*x)))"
    if "clamped" in boundary:
        options += " --slope 2*x^2*y+3*y^2+x^3"
    report = solve(biharm, options, ranks)
    assert report["error_l2"] < 1e-10
    assert report["probes"][0]["shear"] == pytest.approx({"x": -12, "y": -25})
    if boundary == "supported,ymin=free,ymax=free":
        # The edge's effective shear force, and the forces 2 Mxy at its corners.
        assert report["reactions"]["faces"]["xmin"] == pytest.approx(-2 * 3)
        assert report["reactions"]["faces"]["xmax"] == pytest.approx(2 * (3 + 10.2) - 2.8 * 6)


def test_a_settling_support_bears_no_moment_only_if_told_so(biharm):
    options = (
        "--level 4 --load 0 --boundary supported --value '0.01*sin(pi*x)*(ny<0)'"
        " --poisson-ratio .3 --probe .5,.5 --probe .5,0"
    )
    for extra, centre, moment in ("--edge-moment 0", 2.997e-3, 0), ("", 3.428e-3, 0.003 * np.pi**2):
        middle, edge = solve(biharm, f"{options} {extra}")["probes"]
        assert middle["value"] == pytest.approx(centre, abs=5e-7)
        assert edge["moments"]["yy"] == pytest.approx(moment, abs=1e-4)


@pytest.mark.parametrize("degree", [3, 5])
def test_shear_is_within_its_mesh_error_of_levys_series(biharm, degree):
    plate, point, step = LevyPlate((1.0, 1.5), (True, False)), np.array([0.21, 0.33]), 1e-4

    def moment_sum(at):
        return plate.under_patch((0, 0, 1, 1.5, 1), at)[1:3].sum() / 1.3

    options = f"{plate.options()} --cells 16x24 --degree {degree} --probe 0.21,0.33"
    report = solve(biharm, options)
    [probe] = report["probes"]
    for name, shift in zip("xy", step * np.eye(2)):
        exact = (moment_sum(point + shift) - moment_sum(point - shift)) / (2 * step)
        error = probe["shear_mesh_error"][name]
        assert abs(probe["shear"][name] - exact) <= error < {3: 0.1, 5: 1e-3}[degree]


def test_degree_two_has_no_shear(biharm):
    [probe] = solve(biharm, "--level 2 --degree 2 --poisson-ratio 0.3")["probes"]
    assert probe["shear"] == {"x": None, "y": None}
    assert "--degree 3" in probe["shear_note"]


def test_the_file_has_shear_and_reactions(biharm):
    report = solve(biharm, f"{CANTILEVER} --level 2 --tol 1e-12 --output beam.h5")
    with biharm.open("beam.h5") as file:
        assert file["solution/shear_x"][3] == pytest.approx(1 - file["mesh/x"][...], abs=1e-7)
        assert file["solution/shear_y"][...] == pytest.approx(0, abs=1e-7)
        assert file["probes/shear_x"][0] == report["probes"][0]["shear"]["x"]
        assert dict(file["summary/reactions"].attrs) == pytest.approx({"xmin": 1, "foundation": 0})


@pytest.mark.parametrize(
    ("load", "force", "lever"),
    [
        ("--load x", 1 / 2, 2 / 3),
        ("--load x*y", 1 / 4, 2 / 3),
        ("--point-load 0.05,0.3,2", 2, 0.05),
        ("--point-load 0,0,2", 2, 0),
        ("--patch-load 0,0,0.3,0.5,2", 0.3, 0.15),
        ("--disc-load 0.1,0.5,0.1,100", np.pi, 0.1),
        ("--line-load 0.7,0,1,0.4,2", 1, 0.85),
        ("--load-grid f.npy", 1 / 2, 1 / 4),
        ("--load-file f.h5:/f", 3, 1 / 2),
        ("--edge-force x", 1, 2 / 3),
    ],
)
def test_two_supports_share_each_kind_of_load_by_the_lever_rule(biharm, load, force, lever):
    np.save(biharm.folder / "f.npy", [[1.0, 0.0], [1.0, 0.0]])
    with h5py.File(biharm.folder / "f.h5", "w") as file:
        file["f"] = np.full((13, 17), 3.0)
    options = "--boundary supported,ymin=free,ymax=free --poisson-ratio 0.3 --cells 4x3"
    faces = solve(biharm, f"{options} {load}")["reactions"]["faces"]
    assert faces == pytest.approx({"xmin": force * (1 - lever), "xmax": force * lever}, abs=1e-8)


@pytest.mark.parametrize(
    ("options", "count", "ranks"),
    [
        ("--level 6 --boundary supported", 4, 1),
        ("--level 4 --solver fmg --tension 30", 4, 1),
        ("--cells 4x4x4 --degree 3 --gather-below 1", 6, 3),
        ("--cells 3x3x3 --boundary symmetric,xmin=clamped,zmax=clamped", 2, 1),
    ],
)
def test_like_faces_carry_as_much(biharm, options, count, ranks):
    faces = solve(biharm, options, ranks)["reactions"]["faces"]
    assert list(faces.values()) == pytest.approx([1 / count] * count, rel=1e-5)


def test_a_foundation_carries_the_rest(biharm):
    options = "--level 4 --foundation 400 --poisson-ratio 0.3 --tol 1e-10 --boundary"
    assert solve(biharm, f"{options} free")["reactions"]["faces"] == {}
    waves = np.arange(1, 20000, 2) * np.pi
    reactions = solve(biharm, f"{options} symmetric,xmin=supported,xmax=supported")["reactions"]
    assert reactions["foundation"] == pytest.approx(np.sum(400 * 8 / waves**2 / (waves**4 + 400)))


@pytest.mark.parametrize("option", ["--edge-force", "--edge-moment"])
def test_edge_data_need_an_edge_to_act_on(biharm, option):
    assert_refused(biharm.run(f"solve {option} 1"), BAD_INPUT, option, "--boundary")
