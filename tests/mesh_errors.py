"""Random plates with known answers, and the parts of a report that tell of their mesh errors."""

import numpy as np
from levy import LevyPlate

MOMENTS = "xx", "yy", "xy"
MEMBRANE = "--size 1e-3x1e-3 --rigidity 2.2e-11 --tension 100 --load 1e3 --poisson-ratio .25"


def numbers(values):
    return ",".join(repr(float(value)) for value in values)


def values_and_errors(probe):
    return (
        np.array([probe["value"], *(probe["moments"][name] for name in MOMENTS)]),
        np.array([probe["mesh_error"], *(probe["moments_mesh_error"][name] for name in MOMENTS)]),
    )


def scales(report):
    largest = {
        name: max(abs(end["value"]) for end in pair.values())
        for name, pair in report["extremes"].items()
    }
    return np.array([largest["u"]] + 3 * [max(largest[name] for name in MOMENTS)])


def random_problem(seed):
    """Options, and the exact readings at their probes: on an edge, near the load, and anywhere."""
    random = np.random.default_rng(seed)
    size = 10 ** random.uniform(-1, 1) * np.array([1, random.uniform(0.4, 2.5)])
    rigidity = 10 ** random.uniform(-3, 6)
    layer = size.min() * 10 ** random.uniform(-3, 0)
    plate = LevyPlate(
        tuple(size.tolist()),
        tuple(random.random(2) < 0.6),
        rigidity,
        tension=float(rigidity / layer**2) * (seed % 4 == 1),
        foundation=float(rigidity / (3 * layer) ** 4) * (seed % 4 == 2),
    )
    centre = random.uniform(0.1, 0.9, 2) * size
    half = 10 ** random.uniform(-3, -1, 2) * size
    option, load, exact = [
        ("patch", (0, 0, *size, 3), plate.under_patch),
        ("patch", (*(centre - half), *(centre + half), -2), plate.under_patch),
        ("point", (*centre, 5), plate.under_force),
    ][seed % 3]
    near = centre + random.choice([-1, 1], 2) * 10 ** random.uniform(-2.7, -1, 2) * size
    probes = [(centre[0], 0), near, *(random.uniform(0.01, 0.99, (3, 2)) * size)]
    across = int(2 ** random.uniform(1, 6))
    cells = across, max(round(across * size[1] / size[0] * 2 ** random.uniform(-2, 2)), 1)
    options = (
        f"{plate.options()} --{option}-load {numbers(load)} --degree {random.integers(2, 8)}"
        f" --cells {cells[0]}x{cells[1]} --threads 1 "
    ) + " ".join(f"--probe {numbers(probe)}" for probe in probes)
    return options, [exact(load, probe) for probe in probes]
