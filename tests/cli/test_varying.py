"""Plates whose rigidity or foundation varies, and the meshes that follow them."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import stepped_levy
from program import parse_json, relative_difference

EXAMPLES = Path(__file__).parents[2] / "examples"
PLATE = "--poisson-ratio 0.3 --tol 1e-12 --threads 1"


def values_of(report):
    return [probe["value"] for probe in report["probes"]]


def solution(biharm, options, ranks=1):
    return biharm.solve_for_values(f"{PLATE} {options}", ranks)[1]


def save(biharm, name, values):
    np.save(biharm.folder / name, values)


def mesh_lines(biharm, options):
    """At degree 2, every other node lies on one."""
    report = biharm.solve(f"{PLATE} --degree 2 {options} --output lines.h5")
    with biharm.open("lines.h5") as file:
        return report, file["mesh/x"][::2], file["mesh/y"][::2]


@pytest.mark.parametrize(
    ("formula", "lines", "rigidities", "edges"),
    [
        ("y < 0.37 ? 1 : 8", [0, 0.37, 1], [1, 8], ("clamped", "free")),
        pytest.param(
            "1 + 999 * (abs(y - 0.6) < 0.002)",
            [0, 0.598, 0.602, 1],
            [1, 1000, 1],
            ("supported", "supported"),
            marks=pytest.mark.long,
        ),
    ],
)
def test_steps_match_levys_series(biharm, formula, lines, rigidities, edges):
    points = [(0.5, 0.2), (0.3, lines[1]), (0.6, 0.9)]
    report = biharm.solve(
        f"{PLATE} --degree 7 --cells 12x12 --rigidity '{formula}'"
        f" --boundary supported,ymin={edges[0]},ymax={edges[1]}"
        + "".join(f" --probe {x},{y}" for x, y in points)
    )
    expected = [stepped_levy.deflection(point, lines, rigidities, edges) for point in points]
    assert values_of(report) == pytest.approx(expected, rel=1e-9, abs=0)


def test_constant_maps_give_the_constant_solvers_answer(biharm):
    common = "--cells 6x5 --size 2x1 --boundary free,xmin=clamped,ymax=supported --load 1+x*y"
    save(biharm, "soil.npy", np.full((7, 3), 40.0))
    mapped = solution(biharm, f"{common} --rigidity 2.5+0*x --foundation-grid soil.npy")
    constant = solution(biharm, f"{common} --rigidity 2.5 --foundation 40")
    assert relative_difference(mapped, constant) < 1e-10


@pytest.mark.long
def test_constant_formulas_and_thicknesses_are_numbers(biharm):
    report = biharm.solve(f"{PLATE} --level 1 --young 10.92 --thickness 4/2 --foundation 2^3")
    assert report["config"]["rigidity"] == pytest.approx(8, rel=1e-15)
    assert (report["config"]["thickness"], report["config"]["foundation"]) == (2, 8)


@pytest.mark.long
def test_cells_take_the_mean_of_the_cubed_thickness(biharm):
    thickness = np.random.default_rng(1).uniform(1, 2, (6, 900))
    save(biharm, "t.npy", thickness)
    # Cells of 1.5 by 300 pixels.
    halves = np.repeat(thickness**3, 2, axis=0)
    save(biharm, "d.npy", halves.reshape(4, 3, 3, 300).mean(axis=(1, 3)))
    averaged = solution(biharm, "--cells 3x4 --young 10.92 --thickness-grid t.npy")
    given = solution(biharm, "--cells 3x4 --rigidity-grid d.npy")
    assert relative_difference(averaged, given) < 1e-10


@pytest.mark.long
def test_a_grid_of_nodes_equals_its_formula(biharm):
    x, y = np.meshgrid(np.linspace(0, 1, 8), np.linspace(0, 1, 3))
    save(biharm, "t.npy", 1 + x + 2 * x * y)
    save(biharm, "soil.npy", 500 * y)
    common = "--cells 5x6 --young 3 --registration node"
    grids = solution(biharm, f"{common} --thickness-grid t.npy --foundation-grid soil.npy")
    formulas = solution(biharm, f"{common} --thickness 1+x+2*x*y --foundation 500*y")
    assert relative_difference(grids, formulas) < 1e-10


@pytest.mark.long
def test_ranks_agree_and_ignore_values_in_openings(biharm):
    rigidity = np.random.default_rng(2).uniform(1, 3, (20, 30))
    rigidity[5:10, 9:18] = np.nan
    save(biharm, "d.npy", rigidity)
    options = "--cells 13x11 --rigidity-grid d.npy --opening 0.3,0.25,0.6,0.5 --foundation 90*x"
    options += " --refine-at 0.3,0.25,2 --probe 0.8,0.8"
    one, three = (np.nan_to_num(solution(biharm, options, ranks)) for ranks in (1, 3))
    assert relative_difference(three, one) < 1e-10


def test_lines_follow_openings_and_short_thin_ribs(biharm):
    rib = "abs(x - 0.71) < 2e-4 && 0.1 < y < 0.33 ? 50 : 1 + y"
    _, x, y = mesh_lines(biharm, f"--level 2 --rigidity '{rib}' --opening 0.4,0.9,0.1,0.6")
    for lines, wanted in ((x, [0.1, 0.4, 0.7098, 0.7102]), (y, [0.1, 0.33, 0.6, 0.9])):
        assert abs(lines[:, None] - wanted).min(axis=0).max() < 1e-14


@pytest.mark.long
def test_breaks_give_the_box_and_refinement_halves_cells(biharm):
    (biharm.folder / "run.ini").write_text(
        "breaks_x = 1, 2, 5\nbreaks_y = 0 4 8\nrefine-edges = 1\nrefine-at = 2, 4, 2\n"
    )
    report, x, y = mesh_lines(biharm, "--config run.ini")
    assert (report["origin"], report["size"]) == ([1, 0], [4, 8])
    assert x == pytest.approx([1, 1.25, 1.5, 1.75, 2, 2.75, 3.5, 4.25, 5])
    assert y == pytest.approx(range(9))


@pytest.mark.long
def test_a_grids_coordinates_give_the_box_and_its_pixels_the_lines(biharm):
    (biharm.folder / "d.csv").write_text("y\\x,15,25,35\n1,1,2,3\n3,4,5,6\n")
    result = biharm.run("modes --json --count 1 --poisson-ratio 0.3 --rigidity-grid d.csv")
    report = parse_json(result.stdout)
    assert (report["origin"], report["size"]) == ([10, 0], [30, 4])
    assert (report["cells"][0] % 3, report["cells"][1] % 2) == (0, 0)


@pytest.mark.long
@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--rigidity '1 + 9 * (hypot(x - 0.5, y - 0.5) < 0.2)'", "cannot follow"),
        ("--rigidity '1 + 99 * exp(-((x - 0.3) / 0.002)^2)'", "narrower than a cell"),
        ("--rigidity-grid rib.npy", "changes steeply"),
    ],
)
def test_what_the_mesh_cannot_follow_gets_a_warning(biharm, options, words):
    save(biharm, "rib.npy", np.tile(1 + 99 * (np.arange(100) == 30), (3, 1)))
    assert any(words in line for line in biharm.solve(f"{PLATE} --level 2 {options}")["warnings"])


@pytest.mark.long
def test_a_thickness_map_agrees_with_gflex(biharm):
    """The values are those of gFlex 1.3.0, set up as in examples/lithosphere/run_gflex.py."""
    x, y = np.meshgrid(*2 * [(np.arange(100) + 0.5) / 100])
    save(biharm, "t.npy", 20e3 + 8e3 * np.sin(5 * x + 2 * y))
    save(biharm, "q.npy", 1e7 * np.exp(-((x - 0.45) ** 2 + (y - 0.55) ** 2) / 0.08**2))
    report = biharm.solve(
        "--size 6e5x6e5 --young 65e9 --poisson-ratio 0.25 --thickness-grid t.npy --load-grid q.npy"
        " --foundation 3300*9.8 --boundary free --degree 2 --level 6 --export w.npy --threads 1"
    )
    assert report["converged"]
    found = np.load(biharm.folder / "w.npy")[[55, 55, 55, 40, 70, 45], [45, 30, 60, 45, 45, 70]]
    assert found == pytest.approx([140.607, 37.222, 27.9, 37.378, 29.909, -2.332], abs=1.4)


@pytest.mark.long
@pytest.mark.parametrize(("name", "force"), [("ribbed", 960), ("stairwell", 8500 * (48 - 2.88))])
def test_examples_carry_their_load(biharm, name, force):
    report = biharm.solve(f"--config {EXAMPLES}/plates/{name}.ini --threads 1")
    assert sum(report["reactions"]["faces"].values()) == pytest.approx(force, rel=1e-6)


@pytest.mark.long
def test_the_lithosphere_floats(biharm):
    folder = EXAMPLES / "lithosphere"
    subprocess.run([sys.executable, folder / "make_maps.py", "40"], cwd=biharm.folder, check=True)
    biharm.solve(f"--config {folder}/flexure.ini --cells 40x40 --threads 1")
    with biharm.open("maps.h5") as maps:
        buoyancy = 3300 * 9.8 * np.load(biharm.folder / "deflection.npy").mean()
        assert buoyancy == pytest.approx(maps["load"][...].mean(), rel=1e-3)
