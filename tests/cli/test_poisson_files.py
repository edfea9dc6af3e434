"""--equation poisson: what it reads, writes and refuses."""

import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from matplotlib.image import imread
from program import BAD_INPUT, assert_refused

POISSON = "--equation poisson --threads 1"
SADDLE = f"{POISSON} --cells 6x5 --degree 2 --tol 1e-13 --load 0 --value x^2-y^2"


@pytest.mark.long
@pytest.mark.parametrize(
    "option",
    [
        *(f"--{name} 1" for name in ["rigidity", "young", "thickness", "tension", "foundation"]),
        *(f"--{name}-grid a.npy" for name in ["rigidity", "thickness", "foundation"]),
        *(f"--{name} 0" for name in ["slope", "curvature", "edge-force", "edge-moment"]),
        *(f"--breaks-{axis} 0,.4,1" for axis in "xy"),
        "--poisson-ratio .3",
        "--boundary clamped",
        "--support .5,.5",
        "--opening .2,.2,.4,.4",
        "--refine-at .5,.5",
        "--refine-edges 2",
        "--accuracy 1e-3",
        "--most-dofs 1e5",
        "--local-solver exact",
    ],
)
def test_options_of_a_plate_are_refused(biharm, option):
    result = biharm.run(f"solve {option} {POISSON}")
    assert_refused(result, BAD_INPUT, "--equation poisson", option.split()[0])


def test_a_config_file_is_checked_too(biharm):
    (biharm.folder / "plate.ini").write_text("tension = 0\n")
    assert_refused(biharm.run(f"solve --config plate.ini {POISSON}"), BAD_INPUT, "--tension")


@pytest.mark.parametrize("command", ["modes", "buckle --compression 1,0"])
def test_there_are_no_modes(biharm, command):
    assert_refused(biharm.run(f"{command} {POISSON}"), BAD_INPUT, "--equation")


def test_the_summary_speaks_of_no_plate(biharm):
    result = biharm.run(f"solve {POISSON} --level 1 --degree 2")
    text = (result.stderr + result.stdout).lower()
    assert "poisson's equation" in text
    assert "too coarse" in text
    assert not [
        word for word in ("plate", "fdm", "deflection", "--accuracy", "nan") if word in text
    ]


def test_files_hold_the_solution(biharm):
    biharm.solve(f"{SADDLE} --output run.h5 --export u.npy --export-grid 3x10")
    with biharm.open("run.h5") as run:
        assert (run.attrs["format_version"], run.attrs["equation"]) == (1, "poisson")
        x, y = run["mesh/x"][:], run["mesh/y"][:]
        assert x == pytest.approx(np.add.outer(range(6), [0, 0.5, 1]).ravel() / 6)
        assert run["solution/u"][:] == pytest.approx(x**2 - y[:, None] ** 2, abs=1e-11)
    assert 'Dimensions="1 15 18"' in (biharm.folder / "run.xdmf").read_text()
    x, y = (np.arange(3) + 0.5) / 3, (np.arange(10) + 0.5) / 10
    assert np.load(biharm.folder / "u.npy") == pytest.approx(x**2 - y[:, None] ** 2, abs=1e-11)


@pytest.mark.long
def test_the_example_draws_the_file(biharm):
    biharm.solve(f"{SADDLE} --output run.h5")
    script = Path(__file__).parents[2] / "examples" / "plot.py"
    subprocess.run([sys.executable, script, "run.h5", "u.png"], cwd=biharm.folder, check=True)
    picture = imread(biharm.folder / "u.png")
    red, green, blue = picture[: len(picture) * 3 // 4, :, :3].transpose(2, 0, 1)  # without the bar
    highest = np.argwhere((green > 0.8) & (blue < 0.3)).mean(axis=0)
    lowest = np.argwhere((green < 0.15) & (blue > 0.3) & (red > 0.2)).mean(axis=0)
    assert (highest - lowest > len(picture) / 4).all(), "x^2 - y^2 rises to the lower right"


def test_a_stored_solution_is_a_start_and_a_load(biharm):
    """Twice Poisson's equation is the simply supported plate, whose centre is in the handbooks."""
    mesh = f"{POISSON} --cells 13x12"
    biharm.solve(f"{mesh} --tol 1e-12 --output run.h5")
    assert biharm.solve(f"{mesh} --initial run.h5", ranks=2)["history"][0] < 1e-10
    report = biharm.solve(f"{mesh} --load-file run.h5:/solution/u", ranks=2)
    assert report["probes"][0]["value"] == pytest.approx(0.00406235266, abs=1e-10)
    assert not report["warnings"]


def test_a_nodal_load_may_jump_between_cells(biharm):
    mesh = f"{POISSON} --cells 4x3 --degree 2 --tol 1e-13"
    with h5py.File(biharm.folder / "f.h5", "w") as file:
        file["f"] = np.outer(np.ones(9), np.arange(12) < 3)
    _, nodal = biharm.solve_for_values(f"{mesh} --load-file f.h5:/f")
    _, patch = biharm.solve_for_values(f"{mesh} --patch-load 0,0,.25,1,1")
    assert nodal == pytest.approx(patch, abs=1e-13)
    with h5py.File(biharm.folder / "f.h5", "a") as file:
        file["x"], file["y"] = np.linspace(0, 1, 12), np.linspace(0, 1, 9)
    assert_refused(biharm.run(f"solve {mesh} --load-file f.h5:/f"), BAD_INPUT, "--load-grid")


@pytest.mark.parametrize("option", ["--initial {}.h5", "--load-file {}.h5:/solution/u"])
def test_the_other_elements_file_is_refused_though_the_shapes_agree(biharm, option):
    meshes = {"poisson": "--cells 3x3 --degree 2", "biharmonic": "--cells 2x2 --degree 4"}
    for name, mesh in meshes.items():
        report = biharm.solve(f"--equation {name} {mesh} --output {name}.h5")
        assert (report["equation"], report["nodes"]) == (name, [9, 9])
    for name, other in zip(meshes, reversed(meshes)):
        result = biharm.run(f"solve --equation {name} {meshes[name]} {option.format(other)}")
        assert_refused(result, BAD_INPUT, f"--equation {other}")
