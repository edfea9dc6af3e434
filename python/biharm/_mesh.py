"""A solver's mesh, kept on the Python side so that results outlive the solver."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import numpy as np

from ._job import Job
from ._native import doubles, lib, take_json
from .errors import InputError
from .options import Array


def read_only(array: Array) -> Array:
    array.flags.writeable = False
    return array


class Mesh:
    """Lists go by direction, x first. Shapes and indices are those of arrays, x last."""

    def __init__(self, job: Job) -> None:
        facts = take_json(lib.bhpy_mesh(job.handle))
        self.dim = len(facts["cells"])
        self.degree: int = facts["degree"]
        self.backend: str = facts["backend"]
        self.registration: str = facts["registration"]
        self.has_openings: bool = facts["has_openings"]
        self.ranks = job.ranks
        self.nodes = [np.empty(count) for count in facts["nodes"]]
        self.lines = [np.empty(count + 1) for count in facts["cells"]]
        for axis, (nodes, lines) in enumerate(zip(self.nodes, self.lines)):
            lib.bhpy_coordinates(job.handle, axis, doubles(nodes), doubles(lines))
            read_only(nodes)
        self.shape: tuple[int, ...] = tuple(facts["nodes"][::-1])
        self.block_shape: tuple[int, ...] = tuple(facts["count"][::-1])
        self.block = tuple(
            slice(first, first + count)
            for first, count in zip(facts["first"][::-1], self.block_shape)
        )

    def own_nodes(self, axis: int) -> Array:
        if axis >= self.dim:
            raise AttributeError("a 2D mesh has no z")
        return self.nodes[axis][self.block[-1 - axis]]

    def even_points(self, counts: Sequence[int], registration: str | None) -> list[Array]:
        registration = registration or self.registration
        if registration not in ("pixel", "node"):
            raise InputError(f"`registration` is 'pixel' or 'node', not {registration!r}")
        least = 1 + (registration == "node")
        if np.shape(counts) != (self.dim,) or any(n != int(n) or n < least for n in counts):
            raise InputError(
                f"the grid takes {self.dim} whole counts of at least {least}, x first, not {counts}"
            )
        ends = [(lines[0], lines[-1], int(count)) for lines, count in zip(self.lines, counts)]
        if registration == "node":
            return [np.linspace(low, high, count) for low, high, count in ends]
        return [low + (np.arange(n) + 0.5) * ((high - low) / n) for low, high, n in ends]

    def _basis(self, axis: int, x: Array, side: int) -> list[tuple[Array, Array]]:
        """The nodes and Lagrange weights of each point's cell. On a line, `side` picks the cell."""
        lines, nodes, degree = self.lines[axis], self.nodes[axis], self.degree
        slack = 4 * np.finfo(float).eps * (abs(lines[0]) + abs(lines[-1]))
        if not np.all((x >= lines[0] - slack) & (x <= lines[-1] + slack)):
            raise InputError(
                f"a point is outside the box; keep {'xyz'[axis]} from {lines[0]} to {lines[-1]}"
            )
        cells = len(lines) - 1
        shares_nodes = len(nodes) == cells * degree + 1
        cell = np.clip(np.searchsorted(lines, x + side * slack) - 1, 0, cells - 1)
        own = [cell * (degree + (not shares_nodes)) + n for n in range(degree + 1)]
        return [
            (i, math.prod((x - nodes[j]) / (nodes[i] - nodes[j]) for j in own if j is not i))
            for i in own
        ]

    def interpolate(self, values: Array, points: Sequence[Array]) -> Array:
        """The function with these values at all nodes. Between cells it is their mean."""
        bases = [[self._basis(axis, x, side) for side in (-1, 1)] for axis, x in enumerate(points)]
        total = present = 0
        for basis in itertools.product(*bases[::-1]):
            in_cell = sum(
                values[tuple(index for index, _ in node)] * math.prod(weight for _, weight in node)
                for node in itertools.product(*basis)
            )
            total, present = total + np.nan_to_num(in_cell), present + ~np.isnan(in_cell)
        mean: Array = np.where(present, total, np.nan) / np.maximum(present, 1)
        return mean
