"""The package gives the program's numbers, files and messages."""

import json
import math
import warnings
from pathlib import Path

import biharm
import h5py
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::biharm.BiharmWarning")

OF_THE_RUN = {"seconds", "command_line", "date", "timings", "mdofs_per_second", "peak_memory_bytes"}


def assert_same_report(ours, theirs):
    assert ours.keys() == theirs.keys()
    assert len(ours["warnings"]) == len(theirs["warnings"])
    for key in ours.keys() - OF_THE_RUN - {"config", "warnings"}:
        assert ours[key] == theirs[key], key


CASES = {
    "loads": (
        "--size 2x1 --origin -1,3 --cells 8x4 --load sin(x)*y --point-load 0,3.5,2 --probe 0,3.25 "
        "--patch-load 0,3,2,3.5,1 --disc-load 0,3.5,0.2,3 --line-load -1,3,0.5,3.75,1 "
        "--probe 0.5,3.5 --poisson-ratio 0.3 --tension 1,2 --foundation 5",
        {
            "size": (2, 1),
            "origin": [-1, 3],
            "cells": np.array([8, 4]),
            "load": "sin(x)*y",
            "point_load": (0, 3.5, 2),
            "patch_load": [(0, 3, 2, 3.5, 1)],
            "disc_load": np.array([[0, 3.5, 0.2, 3]]),
            "line_load": "-1,3,0.5,3.75,1",
            "probe": [(0, 3.25), (0.5, 3.5)],
            "poisson_ratio": 0.3,
            "tension": (1, 2),
            "foundation": np.float32(5),
        },
    ),
    "supports": (
        "--level 3 --boundary free,xmin=clamped --support 1,1 --support 1,0,50 "
        "--poisson-ratio 0.25 --edge-force 1 --edge-moment y --slope 0.1*ny --value y",
        {
            "level": 3,
            "boundary": {"xmin": "clamped", "others": "free"},
            "support": [(1, 1, math.inf), (1, 0, 50)],
            "poisson_ratio": 0.25,
            "edge_force": 1,
            "edge_moment": "y",
            "slope": "0.1*ny",
            "value": "y",
            "exact": None,
        },
    ),
    "varying": (
        "--breaks-x 0,0.1,0.5,1 --breaks-y 0,0.3,0.6,1 --refine-at 0.5,0.6,2 --young 1e3 "
        "--thickness 0.1+0.05*x --poisson-ratio 0.2 --opening 0.1,0.3,0.3,0.6",
        {
            "breaks_x": [0, 0.1, 0.5, 1],
            "breaks_y": np.array([0, 0.3, 0.6, 1]),
            "refine_at": (0.5, 0.6, 2),
            "young": 1e3,
            "thickness": "0.1+0.05*x",
            "poisson_ratio": 0.2,
            "opening": (0.1, 0.3, 0.3, 0.6),
        },
    ),
    "accuracy": ("--accuracy 1e-4 --probe 0.3,0.3", {"accuracy": 1e-4, "probe": (0.3, 0.3)}),
    "poisson": (
        "--equation poisson --cells 4x4x4 --degree 2 --problem sine --no-mesh-error",
        {
            "equation": "poisson",
            "cells": (4, 4, 4),
            "degree": 2,
            "problem": "sine",
            "no_mesh_error": True,
        },
    ),
    "paper": ("--preset paper --level 2 --repeat 2", {"preset": "paper", "level": 2, "repeat": 2}),
}


@pytest.mark.parametrize("case", CASES)
def test_solve_gives_every_bit(command, case):
    words, keywords = CASES[case]
    report, values = command.solve_for_values(words)
    result = biharm.solve(**keywords, output=Path("values.h5"))
    assert_same_report(result.report, report)
    np.testing.assert_array_equal(result.u, values)
    with h5py.File("values.h5") as file:
        np.testing.assert_array_equal(file["solution/u"], values)
        np.testing.assert_array_equal(file["mesh/x"], result.x)


@pytest.mark.parametrize("case", ["loads", "supports", "varying", "poisson"])
def test_a_solver_reports_the_same_later(case):
    keywords = CASES[case][1]
    solver = biharm.Solver(**keywords)
    solver.solve(point_load=(0, 3.5, 9) if case == "loads" else None)
    assert_same_report(
        solver.solve(probe=None).report, biharm.solve(**{**keywords, "probe": None}).report
    )


@pytest.mark.parametrize(
    ("words", "call", "keywords"),
    [
        ("modes --count 3 --mass 2", biharm.modes, {"count": 3, "mass": 2}),
        ("buckle --compression 1,0.5", biharm.buckle, {"compression": (1, 0.5)}),
    ],
)
def test_modes(command, words, call, keywords):
    report = json.loads(command.run(f"{words} --cells 6x4 --json --output modes.h5").stdout)
    assert_same_report(call(**keywords, cells=(6, 4), output="modes.h5").report, report)


@pytest.mark.parametrize("registration", ["pixel", "node"])
def test_arrays_are_read_like_files_and_on_grid_is_the_export(command, registration):
    random = np.random.default_rng(1)
    arrays = {name: 1 + random.random((3, 5)) for name in ("load", "rigidity", "foundation")}
    for name, array in arrays.items():
        np.save(name, array)
    report = command.solve(
        f"--size 2x1 --cells 10x6 --poisson-ratio 0.3 --registration {registration} --export u.npy "
        "--export-grid 7x4 " + " ".join(f"--{name}-grid {name}.npy" for name in arrays)
    )
    common = {"size": (2, 1), "cells": (10, 6), "poisson_ratio": 0.3, "registration": registration}
    for data in (arrays, {name: Path(f"{name}.npy") for name in arrays}):
        result = biharm.solve(**common, **data, export="own.npy", export_grid=(7, 4))
        assert result.probes == report["probes"]
        np.testing.assert_array_equal(np.load("own.npy"), np.load("u.npy"))
        np.testing.assert_allclose(result.on_grid((7, 4)), np.load("u.npy"), atol=1e-17)


def test_config_gives_defaults_for_every_solve(command):
    Path("plate.ini").write_text("cells = 4x4\nboundary = supported\nload = 3*x\nprobe = 0.2,0.2\n")
    expected = command.solve("--config plate.ini --degree 3")["probes"]
    solver = biharm.Solver(config="plate.ini", degree=3)
    Path("plate.ini").unlink()
    assert solver.solve(load=2).total_force == pytest.approx(2)
    assert solver.solve().probes == expected
    assert solver.solve().report["config"]["boundary"] == "supported"


def test_warnings_are_the_programs_and_point_at_the_caller(command):
    [theirs] = command.solve("--cells 2x2")["warnings"]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = biharm.solve(cells=(2, 2))
    [warning] = caught
    assert (warning.category, warning.filename) == (biharm.BiharmWarning, __file__)
    assert result.warnings == result.report["warnings"] == [str(warning.message)]
    assert result.warnings[0].startswith(theirs[: theirs.index("--")])
    assert "`accuracy=1e-3`" in result.warnings[0]
    assert "`refine_at=(0.5, 0.5)`, `cells` or `degree`." in result.warnings[0]
