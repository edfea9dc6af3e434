"""Python functions as loads, boundary data and coefficients."""

from __future__ import annotations

import inspect
from typing import Any

import numpy as np

from ._arrays import on_host
from ._job import calling, halt_caller
from ._native import ffi, lib
from .errors import InputError
from .options import Array, Function

_NORMALS = ("nx", "ny", "nz")
_ON_BOUNDARY = ("value", "slope", "curvature", "edge_force", "edge_moment")


class Smooth:
    """A function that `smooth` has marked."""

    def __init__(self, function: Function) -> None:
        self.__wrapped__ = function

    def __call__(self, *coordinates: Array, **normals: Array) -> Any:
        return self.__wrapped__(*coordinates, **normals)


def smooth(function: Function) -> Smooth:
    """Gives your word that a function is smooth, and that the mesh resolves it.

    A load or boundary datum is then evaluated only at the cells' Gauss points. Otherwise biharm
    searches it for jumps and narrow peaks, at a million points or more. It works as a decorator.
    """
    return Smooth(function)


def _normals_wanted(function: Function) -> list[str]:
    try:
        parameters = inspect.signature(function).parameters
    except (TypeError, ValueError):  # NumPy's ufuncs have no signature
        return []
    required = [name for name, one in parameters.items() if one.default is one.empty]
    return [name for name in _NORMALS if name in required]


class Callback:
    """Evaluates a user's function on a bh_grid."""

    def __init__(self, keyword: str, function: Function) -> None:
        self.function = function
        self.name = f"what the function for `{keyword}` returned"
        self.normals = _normals_wanted(function) if keyword in _ON_BOUNDARY else []

    def evaluate(self, grid: Any, shape: tuple[int, ...]) -> Array:
        points = []
        for axis, count in enumerate(reversed(shape)):
            along = np.frombuffer(ffi.buffer(grid.x[axis], 8 * count))
            points.append(np.empty(shape))
            points[axis][...] = along.reshape((count,) + (1,) * axis)
        normals = {name: np.full(shape, grid.normal[_NORMALS.index(name)]) for name in self.normals}
        values = on_host(self.name, self.function(*points, **normals))
        if values.ndim and values.shape != shape:
            raise InputError(
                f"{self.name} has the shape {values.shape}, but its coordinates have {shape}; "
                "return a value for each point, or one number"
            )
        return values


def _on_grid(grid: Any, pointer: Any, context: Any) -> None:
    job = calling.job
    shape = tuple(grid.count)[: lib.bhpy_dim(job.handle)][::-1]
    if 0 in shape:
        return
    size = 8 * grid.count[0] * grid.count[1] * grid.count[2]
    values = np.frombuffer(ffi.buffer(pointer, size)).reshape(shape)
    values[...] = np.nan  # which makes the library give up, if the function raises or has raised
    if job.failure is None:
        values[...] = ffi.from_handle(context).evaluate(grid, shape)


on_grid = ffi.callback("void(const bh_grid *, double *, void *)", _on_grid, onerror=halt_caller)
