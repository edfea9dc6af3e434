"""--equation poisson: its answers, against series and closed forms."""

import numpy as np
import pytest
from potentials import by_series, evaluate, probes, random_problem
from program import relative_difference

POISSON = "--equation poisson --threads 1"
WHOLE = (0, 1)


def values_of(report):
    return [probe["value"] for probe in report["probes"]]


@pytest.mark.parametrize("method", ["", "--start zero", "--solver fmg", "--repeat 2"])
def test_centre_of_the_square(biharm, method):
    report = biharm.solve(f"{POISSON} --level 5 {method}")
    assert (report["equation"], report["dofs"]) == ("poisson", (5 * 32) ** 2)
    assert values_of(report) == pytest.approx([0.0736713533], abs=1e-9)
    assert report["extremes"]["u"]["max"]["point"] == pytest.approx([0.5, 0.5], abs=1e-4)
    assert list(report["reactions"]["faces"].values()) == pytest.approx([0.25] * 4, abs=1e-8)
    assert not report["warnings"]


def test_centre_of_the_cube(biharm):
    report = biharm.solve(f"{POISSON} --dim 3 --level 3 --degree 5")
    assert values_of(report) == pytest.approx([by_series([0.5] * 3, [WHOLE] * 3, 800)], abs=3e-9)


@pytest.mark.parametrize(
    ("dim", "degree"),
    [
        *((2, k) for k in (2, 7)),
        (3, 2),
        *(pytest.param(2, k, marks=pytest.mark.long) for k in range(3, 7)),
        *(pytest.param(3, k, marks=pytest.mark.long) for k in range(3, 8)),
    ],
)
def test_errors_fall_at_the_full_rate(biharm, dim, degree):
    options = f"{POISSON} --problem sine --dim {dim} --degree {degree} --tol 1e-14"
    first = 3 if degree == 2 else 2 if degree < 7 else 1
    coarse, fine = (biharm.solve(f"{options} --level {n}") for n in (first, first + 1))
    for norm, rate in [("error_l2", degree + 1), ("error_h1", degree), ("error_energy", degree)]:
        assert np.log2(coarse[norm] / fine[norm]) == pytest.approx(rate, abs=0.2)
    assert fine["error_h1"] < fine["error_energy"] < 3 * fine["error_h1"]


def test_the_papers_preset_has_the_same_error(biharm):
    own, paper = (
        biharm.solve(f"{POISSON} --level 3 --degree 3 {choice}")
        for choice in ("--problem sine", "--preset paper")
    )
    assert paper["solver"] == "gmres"
    assert paper["error_l2"] == pytest.approx(own["error_l2"], rel=1e-3)


@pytest.mark.parametrize("method", ["--start zero --tol 1e-13", "--solver fmg"])
@pytest.mark.parametrize(
    ("mesh", "u", "f"),
    [
        ("--cells 7x10 --size 2x1 --origin -1,3 --degree 3", "x^3*y^2+1", "-6*x*y^2-2*x^3"),
        ("--cells 3x6x5 --size 1x2x3 --degree 2", "x^2*y*z^2", "-2*y*(z^2+x^2)"),
    ],
)
def test_polynomials_are_exact(biharm, mesh, u, f, method):
    report = biharm.solve(f"{POISSON} {mesh} {method} --value {u} --exact {u} --load {f}")
    # Full multigrid gets the polynomial from the coarsest level, to ten digits.
    assert report["error_l2"] < (1e-8 if "fmg" in method else 1e-10)
    assert sum(report["reactions"]["faces"].values()) == pytest.approx(report["total_force"], 1e-11)


@pytest.mark.parametrize(
    ("load", "sides"),
    [
        ("--point-load .5,.25,1", [(0.5, 0.5), (0.25, 0.25)]),
        ("--point-load .43,.31,1", [(0.43, 0.43), (0.31, 0.31)]),
        ("--line-load .3,.25,.6,.25,1", [(0.3, 0.6), (0.25, 0.25)]),
        ("--line-load .43,.1,.43,.4,1", [(0.43, 0.43), (0.1, 0.4)]),
        ("--patch-load .3,.1,.6,.4,1", [(0.3, 0.6), (0.1, 0.4)]),
        ("--load '(x>.3)*(x<.6)*(y>.1)*(y<.4)'", [(0.3, 0.6), (0.1, 0.4)]),
        ("--load 'y<.4'", [WHOLE, (0, 0.4)]),
        ("--load-grid pixels.npy", [(1 / 3, 2 / 3), (0.2, 0.4)]),
        ("--point-load .5,.3,.25,1", [(0.5, 0.5), (0.3, 0.3), (0.25, 0.25)]),
        ("--patch-load .3,.2,.1,.6,.5,.4,1", [(0.3, 0.6), (0.2, 0.5), (0.1, 0.4)]),
        ("--load-grid voxels.npy", [(1 / 3, 2 / 3), (0.2, 0.4), (0, 0.5)]),
    ],
)
def test_loads_against_the_series(biharm, load, sides):
    pixels = np.outer(np.eye(5)[1], np.eye(3)[1])
    np.save(biharm.folder / "pixels.npy", pixels)
    np.save(biharm.folder / "voxels.npy", [pixels, 0 * pixels])
    dim = len(sides)
    points = [(0.2, 0.75, 0.75)[:dim], (0.81, 0.63, 0.9)[:dim]]
    mesh = "--cells 20x24" if dim == 2 else "--cells 6x5x8 --degree 7"
    report = biharm.solve(f"{POISSON} {mesh} {load} {probes(points)}")
    assert values_of(report) == pytest.approx([by_series(at, sides, 300) for at in points], 1e-6)
    force = np.prod([hi - lo for lo, hi in sides if hi > lo])
    assert report["total_force"] == pytest.approx(force, 1e-6)
    assert sum(report["reactions"]["faces"].values()) == pytest.approx(report["total_force"], 1e-12)


@pytest.mark.long
@pytest.mark.parametrize(
    ("mesh", "shape"), [("150x70 --degree 3", (301, 5001)), ("3x9x11 --degree 7", (40, 50, 1100))]
)
def test_a_large_grid_of_nodes_is_the_formula_that_it_samples(biharm, mesh, shape):
    axes = np.meshgrid(*(np.linspace(0, 1, n) for n in shape), indexing="ij", sparse=True)
    np.save(biharm.folder / "f.npy", np.ones(shape) + axes[-1] * axes[-2])
    options = f"--equation poisson --cells {mesh} --tol 1e-12"
    _, grid = biharm.solve_for_values(f"{options} --load-grid f.npy --registration node", ranks=2)
    _, formula = biharm.solve_for_values(f"{options} --load 1+x*y")
    assert relative_difference(grid, formula) < 1e-10


def test_loads_on_faces_keep_the_symmetry(biharm):
    loads = "--point-load .6,.6,1 --line-load .2,.6,1,.6,1 --line-load .6,.2,.6,1,1"
    _, u = biharm.solve_for_values(f"{POISSON} --cells 6x6 --size 1.2x1.2 --tol 1e-13 {loads}")
    for image in (u[::-1], u[:, ::-1], u.T):
        assert relative_difference(image, u) < 1e-11


def test_the_boundary_takes_loads_that_lie_on_it(biharm):
    loads = "--point-load 0,.3,1 --point-load 1,1,4 --line-load .2,0,.7,0,6"
    report, u = biharm.solve_for_values(f"{POISSON} --level 2 {loads}")
    assert not u.any()
    assert list(report["reactions"]["faces"].values()) == pytest.approx([1, 2, 3, 2])


@pytest.mark.parametrize("dim", [2, pytest.param(3, marks=pytest.mark.long)])
@pytest.mark.parametrize("degree", range(2, 8))
def test_at_most_seven_iterations_from_zero(biharm, dim, degree):
    for level in (1, 3, 7) if dim == 2 else (2, 4):
        mesh = f"--dim {dim} --degree {degree} --level {level}"
        report = biharm.solve(f"{POISSON} {mesh} --start zero --tol 1e-8 --no-mesh-error")
        assert report["iterations"] <= 7


@pytest.mark.parametrize(
    "ranks", [3, *(pytest.param(n, marks=pytest.mark.long) for n in (2, 4, 5))]
)
@pytest.mark.parametrize(
    "problem",
    [
        "--cells 13x10 --degree 3 --gather-below 300 --point-load .3,.5,1 --probe .31,.5"
        " --line-load 0,.5,.8,.5,1 --disc-load .5,.5,.3,2 --load x*y --value x+y^4 --exact x"
        " --export-grid 26x5 --load-grid f2.npy",
        "--cells 5x6x7 --degree 2 --gather-below 1 --point-load .4,.5,.5,1 --probe .41,.5,.5"
        " --patch-load .1,.2,.3,.7,.8,.9,5 --value x*z^3 --exact x --export-grid 5x3x7"
        " --load-grid f3.npy --solver fmg",
    ],
)
def test_any_number_of_ranks_gives_the_same(biharm, problem, ranks):
    for dim in (2, 3):
        np.save(biharm.folder / f"f{dim}.npy", np.random.default_rng(1).random([7] * dim))
    results = []
    for count in (1, ranks):
        report, u = biharm.solve_for_values(f"{POISSON} {problem} --export u.npy", count)
        [probe], top = report["probes"], report["extremes"]["u"]["max"]
        numbers = [probe["value"], probe["mesh_error"], top["value"], report["error_l2"]]
        numbers += [report["total_force"], *report["reactions"]["faces"].values()]
        results.append([u, np.load(biharm.folder / "u.npy"), np.array(numbers)])
    assert relative_difference(results[1][0], results[0][0]) < 1e-13
    for alone, together in zip(*results):
        assert together == pytest.approx(alone, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize(
    "seed", [*range(7), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(7, 105))]
)
def test_true_error_is_within_three_estimates(biharm, seed):
    options, exact = random_problem(seed)
    report = biharm.solve(f"{POISSON} {options}")
    scale = max(abs(extreme["value"]) for extreme in report["extremes"]["u"].values())
    errors = abs(np.array(values_of(report)) - exact)
    estimates = np.array([probe["mesh_error"] for probe in report["probes"]])
    assert (errors <= 3 * np.maximum(estimates, 1e-8 * scale)).all()
    if errors.max() > 0.03 * scale:
        assert any("too coarse" in warning for warning in report["warnings"])


def test_estimate_is_not_far_too_large(biharm):
    point = (0.3, 0.45)
    [probe] = biharm.solve(f"{POISSON} --problem sine --cells 9x8 {probes([point])}")["probes"]
    assert probe["mesh_error"] < 300 * abs(probe["value"] - evaluate("sin(pi*x)*sin(pi*y)", point))


@pytest.mark.parametrize("load", [".5,.5,1 --dim 2", ".5,.5,.5,1 --dim 3"])
def test_a_probe_at_a_point_load_is_warned_of(biharm, load):
    [warning] = biharm.solve(f"{POISSON} --level 2 --point-load {load}")["warnings"]
    assert "infinite" in warning
