"""The mesh error on graded meshes, and on plates whose coefficients vary."""

import re

import numpy as np
import pytest
from banded_plate import OPTIONS, BandedPlate
from mesh_errors import numbers, random_problem, scales, values_and_errors


def seeds(quick, count):
    return [*range(quick), *(pytest.param(n, marks=pytest.mark.long) for n in range(quick, count))]


def random_breaks(random, size, cells):
    """Widths that wander, and often shrink towards an end."""
    widths = 2 ** np.cumsum(random.uniform(-0.7, 0.7, cells))
    widths = np.clip(widths / widths.max(), 0.02, 1)
    layers = random.choice([0, 0, 3, 6])
    widths = np.concatenate([widths[0] * 0.5 ** np.arange(layers, 0, -1), widths])
    return [0, *(size * np.cumsum(widths)[:-1] / widths.sum()), size]


def graded_problem(seed):
    """A plate of Levy's series, with tension, a foundation or small loads, on uneven cells."""
    options, exact = random_problem(seed)
    random = np.random.default_rng([seed, 1])
    size, cells = (
        re.search(rf"--{name} (\S+)", options)[1].split("x") for name in ("size", "cells")
    )
    options = re.sub(r"--cells \S+", "", options)
    for name, length, count in zip("xy", size, cells):
        breaks = random_breaks(random, float(length), np.clip(int(count), 2, 20))
        options += f" --breaks-{name} {numbers(breaks)}"
    return options, exact


def banded_problem(seed):
    """A smooth rigidity, a smooth foundation, both, or a step."""
    random = np.random.default_rng([seed, 2])
    a, b, c, step = (float(n) for n in random.uniform([0.1, 1, 0, 0.2], [1.5, 9, 6, 0.8]))
    bed, contrast = float(10 ** random.uniform(1, 4)), float(10 ** random.uniform(-2, 2))
    wave, formula = (lambda y: np.exp(a * np.sin(b * y + c))), f"exp({a}*sin({b}*y+{c}))"
    plate, coefficients = [
        (lambda: BandedPlate(wave), f"--rigidity {formula}"),
        (
            lambda: BandedPlate(lambda _: 1, lambda y: bed * wave(y)),
            f"--foundation {bed}*{formula}",
        ),
        (
            lambda: BandedPlate(wave, lambda y: bed * y * y),
            f"--rigidity {formula} --foundation {bed}*y*y",
        ),
        (
            lambda: BandedPlate(lambda y: contrast if y > step else 1, steps_at=(step,)),
            f"--rigidity y>{step}?{contrast}:1",
        ),
    ][seed % 4]
    probes = [(0.5, 0), (0.4, 1), random.uniform(0.02, 0.98, 2)]
    cells = int(2 ** random.uniform(1, 4)), int(2 ** random.uniform(1, 6))
    options = (
        f"{OPTIONS} {coefficients} --degree {random.integers(2, 8)} --threads 1"
        f" --cells {cells[0]}x{cells[1]} "
    ) + " ".join(f"--probe {numbers(probe)}" for probe in probes)
    plate = plate()
    return options, [plate.at(*probe)[:4] for probe in probes]


def assert_honest(report, exact):
    scale, worst = scales(report), 0
    for probe, truth in zip(report["probes"], exact):
        values, estimates = values_and_errors(probe)
        assert (abs(values - truth) <= 3 * np.maximum(estimates, 1e-8 * scale)).all()
        worst = max(worst, (abs(values - truth) / scale).max())
    if worst > 0.03:
        assert report["warnings"]
    if worst < 1e-5:
        assert not report["warnings"]


@pytest.mark.parametrize("seed", seeds(2, 16))
@pytest.mark.parametrize("problem", [graded_problem, banded_problem])
def test_true_error_is_within_three_estimates(biharm, problem, seed):
    options, exact = problem(seed)
    assert_honest(biharm.solve(options), exact)


def test_sampling_of_a_smooth_rigidity_is_estimated_closely(biharm):
    """At this degree, the cells' constant rigidities make all of the error."""
    exact = BandedPlate(lambda y: np.exp(2 * y)).at(0.4, 0.51)[:4]
    report = biharm.solve(f"{OPTIONS} --rigidity exp(2*y) --cells 4x16 --degree 7 --probe .4,.51")
    values, estimates = values_and_errors(report["probes"][0])
    assert (abs(values - exact) <= estimates).all()
    assert estimates[0] < 5 * abs(values - exact)[0]
    assert "--accuracy" in report["warnings"][0]


@pytest.mark.long
def test_pixels_that_are_the_cells_have_no_sampling_error(biharm):
    rows = np.exp(np.sin(5 * (np.arange(32) + 0.5) / 32))
    np.save(biharm.folder / "map.npy", np.repeat(rows[:, None], 32, axis=1))
    options = f"{OPTIONS} --rigidity-grid map.npy --size 1x1 --probe .4,.51 --probe .5,0"
    fine, coarse = (biharm.solve(f"{options} --cells 32x{cells}") for cells in (32, 8))
    assert fine["warnings"] == []
    assert fine["probes"][0]["mesh_error"] < 1e-5 * fine["probes"][0]["value"]
    assert_honest(coarse, [values_and_errors(probe)[0] for probe in fine["probes"]])


@pytest.mark.long
def test_a_step_on_a_mesh_line_gets_no_warning(biharm):
    probes = (0.5, 0), (0.4, 0.299), (0.4, 0.301)
    plate = BandedPlate(lambda y: 1e3 if y > 0.3 else 1, steps_at=(0.3,))
    report = biharm.solve(
        f"{OPTIONS} --rigidity y>.3?1e3:1 --cells 32x32 "
        + " ".join(f"--probe {numbers(probe)}" for probe in probes)
    )
    assert report["warnings"] == []
    assert_honest(report, [plate.at(*probe)[:4] for probe in probes])


@pytest.mark.long
@pytest.mark.parametrize(
    "plate",
    [
        "--degree 2 --rigidity 2+x*y --opening .2,.2,.4,.6",
        "--degree 3 --rigidity 2+sin(2*pi*x) --foundation 9+y --boundary periodic --load x*y",
    ],
)
def test_estimates_do_not_depend_on_the_ranks(biharm, plate):
    options = f"{plate} --cells 20x15 --poisson-ratio .3 --probe .5,.5 --probe .99,.1 --threads 1"
    alone, shared = (biharm.solve(f"{options} --gather-below 1", ranks) for ranks in (1, 4))
    for one, other in zip(alone["probes"], shared["probes"]):
        np.testing.assert_allclose(
            values_and_errors(one)[1], values_and_errors(other)[1], rtol=1e-3
        )
