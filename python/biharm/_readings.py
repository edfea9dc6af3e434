"""Reads the solution out of a solver, for a caller that has the job's turn."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ._job import Job
from ._mesh import Mesh
from ._native import doubles, ffi, lib
from ._ranks import broadcast
from .errors import InputError
from .options import Array

_QUANTITIES = ("u", "mxx", "myy", "mxy", "qx", "qy")  # in the order of bh_quantity
_READING = np.dtype(
    [("quantity", "i4"), ("point", "f8", 3), ("value", "f8"), ("mesh_error", "f8")], align=True
)


def _code_of(quantity: str) -> int:
    if quantity not in _QUANTITIES:
        raise InputError(f"`quantity` is one of {', '.join(_QUANTITIES)}, not {quantity!r}")
    return _QUANTITIES.index(quantity)


def at_nodes(job: Job, mesh: Mesh, quantity: str) -> Array:
    """Local."""
    values = np.empty(mesh.block_shape)
    if quantity == "u" and not mesh.has_openings:
        job.call_locally(lib.bh_get_solution, job.solver, ffi.NULL, doubles(values))
    else:
        code = _code_of(quantity)
        job.call_locally(lib.bh_get_quantity, job.solver, code, ffi.NULL, doubles(values))
    return values


def probe(job: Job, points: Sequence[Array], quantity: str, column: str) -> Any:
    """The "value" or the "mesh_error" at points of one shape. At a single one it is a float."""
    readings = np.zeros(points[0].shape, _READING)
    readings["quantity"] = job.together(lambda: _code_of(quantity))
    for axis, coordinates in enumerate(points):
        readings["point"][..., axis] = coordinates
    pointer = ffi.cast("bh_reading *", readings.ctypes.data)
    job.call(lib.bh_probe_readings, job.solver, readings.size, pointer)
    if column == "mesh_error":
        job.call(lib.bh_estimate_mesh_errors, job.solver, readings.size, pointer)
    return readings[column].copy() if readings.ndim else float(readings[column])


def sample(job: Job, get_axes: Callable[[], Sequence[Array]], quantity: str) -> Array:
    def prepare() -> tuple[int, list[Array], Array]:
        axes = [np.atleast_1d(along) for along in get_axes()]
        if any(along.ndim > 1 for along in axes):
            raise InputError("sample() takes one row of coordinates per direction; see probe()")
        return _code_of(quantity), axes, np.empty([len(along) for along in axes[::-1]])

    code, axes, values = job.together(prepare)
    grid, pointers = ffi.new("bh_grid *", {"count": [1, 1, 1]}), [doubles(along) for along in axes]
    for axis, pointer in enumerate(pointers):
        grid.count[axis], grid.x[axis] = len(pointer), pointer
    job.call(lib.bh_sample, job.solver, code, grid, doubles(values))
    return values


def gather(job: Job, mesh: Mesh, own: Array) -> Array:
    whole = job.together(functools.partial(np.empty, mesh.shape))
    for rank in range(job.ranks):
        ends = np.array([(part.start, part.stop) for part in mesh.block], np.int64)
        broadcast(job.handle, rank, ends)
        block = whole[tuple(slice(*pair) for pair in ends)]
        values = own if rank == job.rank else np.empty(block.shape)
        broadcast(job.handle, rank, values)
        block[...] = values
    return whole
