"""Turns users' arrays, of any type and in any memory, into what the library reads."""

from __future__ import annotations

from typing import Any

import numpy as np

from . import _cuda
from ._native import doubles, ffi
from ._protocols import device_array_of
from .errors import InputError, KeywordError
from .options import Array


def on_host(name: str, value: Any) -> Array:
    """As contiguous float64, copied only if need be. Masked entries become NaN."""
    if not isinstance(value, (np.ndarray, float)):
        on_device = device_array_of(name, value)
        if on_device:
            value = _cuda.download(name, on_device)
        elif hasattr(value, "__dlpack__") and not hasattr(value, "__array__"):
            value = np.from_dlpack(value)
    try:
        array = np.asanyarray(value)
    except ValueError as cause:
        raise InputError(f"{name} is no array: {cause}") from None
    if array.dtype.kind not in "biuf":
        found = array.dtype if array.ndim or array.dtype.kind != "O" else type(value).__name__
        raise KeywordError(f"{name} must hold real numbers, not {found}")
    if hasattr(array, "mask"):
        array = array.astype(np.float64).filled(np.nan)
    return np.require(array, np.float64, ["C", "A", "E"])


def grid_of(keyword: str, value: Any) -> Array:
    if getattr(value, "coords", None):
        raise InputError(
            f"`{keyword}` has coordinates, which an array's values cannot carry; save it with "
            "to_netcdf() and pass the file, or pass its .values to cover the box with y rising"
        )
    array = on_host(f"`{keyword}`", value)
    if array.size == 0 or not 2 <= array.ndim <= 8:
        raise InputError(
            f"`{keyword}` has the shape {array.shape}; give a grid of the shape (ny, nx), or in 3D "
            "(nz, ny, nx)"
        )
    return array


def nodal_pointer(
    keyword: str, value: Any, shape: tuple[int, ...], backend: str
) -> tuple[Any, Any]:
    """A pointer to values on this rank's nodes, and what keeps them alive.

    Only the CUDA back end gets a pointer into a device.
    """
    name = f"`{keyword}`"
    on_device = device_array_of(name, value) if backend == "cuda" else None
    array: Any
    if on_device and on_device.is_contiguous_float64():
        _cuda.wait_for(name, on_device)
        array, pointer = on_device, ffi.cast("double *", on_device.address)
    else:
        array = on_host(name, _cuda.download(name, on_device) if on_device else value)
        pointer = doubles(array)
    if array.shape != shape:
        raise InputError(
            f"{name} has the shape {array.shape}, but this rank's nodes have {shape}; give one "
            "value per node, with x last, as in a result's u"
        )
    return pointer, array
