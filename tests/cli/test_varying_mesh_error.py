"""The mesh error on graded meshes, and on plates whose coefficients vary."""

import re

import numpy as np
import pytest
from banded_plate import OPTIONS, BandedPlate
from test_mesh_error import numbers, random_problem, scales, values_and_errors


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
