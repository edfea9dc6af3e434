"""Known solutions of Poisson's equation, and the options that pose them."""

import math

import numpy as np


def listed(values, joint=","):
    return joint.join(f"{value:.17g}" for value in values)


def probes(points):
    return " ".join(f"--probe {listed(point)}" for point in points)


def by_series(point, loads, terms=2000):
    """On the unit box, with u = 0 on the boundary. The load is a product of one interval or point
    per direction, each given as (from, to). Sines serve all but the last direction, along which
    Green's function is integrated exactly."""
    waves = math.pi * np.arange(1, terms + 1)
    amplitude, squares = np.ones(()), np.zeros(())
    for x, (lo, hi) in zip(point[:-1], loads):
        share = (
            np.sin(waves * lo) if lo == hi else (np.cos(waves * lo) - np.cos(waves * hi)) / waves
        )
        amplitude = np.multiply.outer(amplitude, 2 * share * np.sin(waves * x))
        squares = np.add.outer(squares, waves**2)
    w, y, (lo, hi) = np.sqrt(squares), point[-1], loads[-1]
    green = 0
    for sign, image in [(1, y), (-1, -y), (-1, 2 - y), (1, y + 2), (1, y - 2), (-1, -y - 2)] + [
        (sign, sign * y + shift) for sign in (1, -1) for shift in (-4, 4, -6, 6, -8, 8)
    ]:
        if lo == hi:
            green += sign * np.exp(-w * abs(lo - image)) / (2 * w)
        else:
            ends = [-np.sign(s - image) * np.expm1(-w * abs(s - image)) for s in (lo, hi)]
            green += sign * (ends[1] - ends[0]) / (2 * w * w)
    return (amplitude * green).sum()


def evaluate(formula, point):
    names = dict(zip("xyz", point)) | vars(math) | {"min": min, "max": max}
    return eval(formula.replace("^", "**"), names)


def distance_from(centre):
    return "sqrt(" + "+".join(f"({x}-({c:.17g}))^2" for x, c in zip("xyz", centre)) + ")"


def wave(rng, centre):
    a, b, c = rng.uniform(1, 8, 3).tolist()
    u = f"exp({a / 3}*x)*sin({b}*y+1)" + (f"*cos({c}*z)" if len(centre) == 3 else "")
    return u, f"--load '({b * b + (len(centre) - 2) * c * c - a * a / 9})*{u}'"


def point_source(rng, centre):
    r = distance_from(centre)
    u = f"-log({r})/(2*pi)" if len(centre) == 2 else f"1/(4*pi*{r})"
    return u, f"--point-load {listed(centre)},1"


def disc_source(rng, centre):
    r, radius = distance_from(centre), 10 ** rng.uniform(-3, -0.83)
    u = f"(1-min({r}/{radius},1)^2)/4-log(max({r},{radius}))/2"
    return u, f"--disc-load {listed(centre)},{radius},{radius**-2}"


def line_source(rng, centre):
    angle = rng.choice([0, math.pi / 2, rng.uniform(0, math.pi)])
    along = np.array([math.cos(angle), math.sin(angle)]).round(15)
    u = f"-abs((x-{centre[0]})*({along[1]})-(y-{centre[1]})*({along[0]}))/2"
    return u, f"--line-load {listed([*centre - 3 * along, *centre + 3 * along])},1"


def step_on_edge(rng, centre):
    centre[1] = 0
    return f"atan((x-{centre[0]})/(y+1e-300))", "--load 0"


def random_problem(seed):
    """Options, with probes near the trouble and far from it, and the true values there."""
    rng = np.random.default_rng(seed)
    kinds = [wave, point_source, disc_source, line_source, step_on_edge, wave, point_source]
    dim = 3 if seed % 7 > 4 else 2
    cells = np.exp(rng.uniform(0.5, 3.7 if dim == 2 else 2.2, dim)).astype(int)
    centre = np.full(dim, 0.5) if rng.random() < 0.3 else rng.uniform(0.15, 0.85, dim)
    u, load = kinds[seed % 7](rng, centre)
    near = centre + rng.normal(size=(12, dim)) * 10 ** rng.uniform(-3, -0.5, (12, 1))
    vertices = rng.integers(0, cells + 1, (4, dim)) / cells
    points = np.vstack([near.clip(0, 1), vertices, rng.random((6, dim))])
    points = [point for point in points.tolist() if math.dist(point, centre) > 1e-9]
    options = f"--cells {listed(cells, 'x')} --degree {rng.integers(2, 8)} --value '{u}' {load}"
    return f"{options} {probes(points)}", [evaluate(u, point) for point in points]
