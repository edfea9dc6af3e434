"""Periodic faces. The expected values are Fourier modes, and what the symmetries demand."""

import math

import h5py
import numpy as np
import pytest
from program import BAD_INPUT, assert_refused, parse_json, relative_difference

TORUS = "--boundary periodic --foundation 1000 --threads 1"
CHANNEL = "--boundary periodic,ymin=clamped,ymax=free --poisson-ratio 0.3 --threads 1"
ROUGH = "exp(sin(2*pi*(x-{0})))*(1+y)"
long = pytest.mark.long


def wave_error(biharm, dim, degree, cells):
    """The largest error at the vertices for a load of one Fourier mode."""
    factors = ["cos(2*pi*x-1)", "sin(2*pi*y+2)", "cos(2*pi*z-3)"][:dim]
    mesh = "x".join([str(cells)] * dim)
    _, u = biharm.solve_for_values(
        f"{TORUS} --dim {dim} --degree {degree} --cells {mesh} --tol 1e-12 --precision double "
        f"--load {'*'.join(factors)}"
    )
    t = 2 * np.pi * np.linspace(0, 1, cells + 1)
    exact = np.outer(np.sin(t + 2), np.cos(t - 1))
    if dim == 3:
        exact = np.cos(t - 3)[:, None, None] * exact
    return np.abs(
        u[(slice(None, None, degree),) * dim] * ((dim * 4 * np.pi**2) ** 2 + 1000) - exact
    ).max()


@pytest.mark.parametrize(
    ("dim", "degree", "coarse", "fine"),
    [(2, 2, 17, 34), (2, 3, 10, 21), (2, 4, 6, 11), pytest.param(3, 3, 7, 14, marks=long)],
)
def test_a_wave_converges_at_the_full_rate(biharm, dim, degree, coarse, fine):
    ratio = wave_error(biharm, dim, degree, coarse) / wave_error(biharm, dim, degree, fine)
    assert math.log(ratio) / math.log(fine / coarse) > (2 if degree == 2 else degree + 1) - 0.2


@pytest.mark.parametrize(
    "cells", [2, 3, 6, pytest.param(5, marks=long), pytest.param(8, marks=long)]
)
def test_the_ends_meet_like_any_two_cells(biharm, cells):
    def solution(shift):
        return biharm.solve_for_values(
            f"{CHANNEL} --cells {cells}x5 --tol 1e-12 --load {ROUGH.format(shift / cells)} "
            f"--point-load {shift / cells},0.7,0.1 --edge-force sin(2*pi*(x-{shift / cells}))"
        )[1]

    plain, moved = solution(0), solution(1)
    assert np.array_equal(plain[:, 0], plain[:, -1])
    assert relative_difference(moved[:, :-1], np.roll(plain[:, :-1], 4, axis=1)) < 1e-10


@pytest.mark.parametrize("cells", [1, 2])
def test_one_period_equals_several(biharm, cells):
    problem = f"{CHANNEL} --tol 1e-12 --load {ROUGH.format(0.2)} --value 0.01*cos(2*pi*x)"
    _, one = biharm.solve_for_values(f"{problem} --cells {cells}x6")
    _, four = biharm.solve_for_values(f"{problem} --cells {4 * cells}x6 --size 4x1")
    assert relative_difference(one, four[:, : one.shape[1]]) < 1e-10


def test_a_uniform_channel_is_a_beam(biharm):
    report = biharm.solve(f"{CHANNEL} --cells 7x3 --size 2x1 --probe 0,1 --probe 1.3,1")
    assert [probe["value"] for probe in report["probes"]] == pytest.approx([1 / 8] * 2, rel=1e-8)
    assert report["reactions"]["faces"] == pytest.approx({"ymin": 2}, rel=1e-10)


@pytest.mark.parametrize(
    "load",
    [
        "--load 1+x*y",
        "--load exp(x*y) --start zero",
        "--patch-load 0.8,0.8,1,1,3 --line-load 0,0.2,1,0.9,1 --point-load 1,1,0.5",
        "--load-grid map.npy",
        "--load-file nodes.h5:/f",
    ],
)
def test_no_load_is_lost_at_the_ends(biharm, load):
    values = np.random.default_rng(1).random((21, 25))
    np.save(biharm.folder / "map.npy", values)
    with h5py.File(biharm.folder / "nodes.h5", "w") as file:
        file["f"] = values
    report, u = biharm.solve_for_values(f"{TORUS} --cells 6x5 --tol 1e-11 {load}")
    lobatto = np.array([1 / 10, 49 / 180, 16 / 45, 49 / 180])
    integral = np.tile(lobatto, 5) @ u[:-1, :-1] @ np.tile(lobatto, 6) / 30
    assert 1000 * integral == pytest.approx(report["total_force"], rel=1e-9)


@pytest.mark.parametrize(
    ("ranks", "mesh"),
    [
        (2, "--cells 7x6"),
        (6, "--cells 19x14"),
        pytest.param(2, "--cells 1x9", marks=long),
        pytest.param(3, "--cells 2x2", marks=long),
        pytest.param(4, "--cells 32x32 --smoother avs", marks=long),
        pytest.param(5, "--cells 41x10 --solver gmres", marks=long),
        pytest.param(8, "--dim 3 --degree 2 --cells 9x6x8", marks=long),
    ],
)
def test_any_ranks_give_the_same(biharm, ranks, mesh):
    problem = f"{TORUS} {mesh} --load {ROUGH.format(0.3)} --gather-below 50"
    alone, expected = biharm.solve_for_values(problem)
    together, values = biharm.solve_for_values(problem, ranks)
    assert together["iterations"] == alone["iterations"]
    assert relative_difference(values, expected) < 1e-13


@pytest.mark.parametrize(
    "method",
    [
        "--smoother avs",
        "--solver gmres",
        pytest.param("--smoother avs-atomic", marks=long),
        pytest.param("--local-solver exact", marks=long),
        pytest.param("--preset paper --stop error", marks=long),
        pytest.param("--start zero --cycle lean", marks=long),
    ],
)
def test_every_method_agrees(biharm, method):
    problem = f"{TORUS} --cells 18x7 --degree 3 --load {ROUGH.format(0.3)}"
    _, expected = biharm.solve_for_values(f"{problem} --tol 1e-12")
    _, values = biharm.solve_for_values(f"{problem} {method}")
    assert relative_difference(values, expected) < 3e-8


@long
@pytest.mark.parametrize("degree", [2, 3, 5])
@pytest.mark.parametrize("cells", ["64x64", "45x30", "2x40"])
@pytest.mark.parametrize("faces", [TORUS, CHANNEL])
def test_iterations_stay_near_the_clamped_plates(biharm, faces, cells, degree):
    mesh = f"--cells {cells} --degree {degree} --start zero --load {ROUGH.format(0.3)}"
    assert biharm.solve(f"{faces} {mesh}")["iterations"] <= biharm.solve(mesh)["iterations"] + 2


def test_the_frequencies_are_those_of_waves(biharm):
    result = biharm.run("modes --json --quiet --boundary periodic --count 6 --cells 7x6 --degree 6")
    expected = [0, *[4 * math.pi**2] * 4, 8 * math.pi**2]
    assert parse_json(result.stdout)["frequencies"] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--boundary xmin=periodic", ["pairs", "xmax"]),
        ("--boundary periodic", ["nothing holds", "rise and sink"]),
        ("--boundary periodic,ymin=supported,ymax=free --poisson-ratio 0", ["turn about", "ymin"]),
    ],
)
def test_bad_faces_are_refused(biharm, options, words):
    assert_refused(biharm.run(f"solve {options}"), BAD_INPUT, *words)
