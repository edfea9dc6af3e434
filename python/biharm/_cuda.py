"""Waits for arrays on a GPU, and copies them to the host.

It asks the CUDA driver, so it works with any array library, and in a build without CUDA too.
"""

from __future__ import annotations

import contextlib
import ctypes
import functools
from collections.abc import Iterator
from typing import Any

import numpy as np

from ._protocols import DeviceArray
from .errors import InputError, RunError
from .options import Array

_ATTRIBUTE_DEVICE_ORDINAL = 9


@functools.cache
def _driver() -> ctypes.CDLL:
    return ctypes.CDLL("libcuda.so.1")


def _call(name: str, function: str, *arguments: Any) -> None:
    try:
        driver = _driver()
    except OSError:
        raise InputError(
            f"{name} is on a GPU, but this machine has no CUDA driver; pass an array on the host"
        ) from None
    status = getattr(driver, function)(*arguments)
    if status != 0:
        raise RunError(
            f"cannot read {name} on its GPU: {function} gave the CUDA error {status}; check that "
            "the array is valid, or copy it to the host first"
        )


@contextlib.contextmanager
def _on_idle_device(name: str, array: DeviceArray) -> Iterator[None]:
    """Waits for all of the device's streams, since any of them may be writing the array."""
    ordinal, device, context = ctypes.c_int(), ctypes.c_int(), ctypes.c_void_p()
    address = ctypes.c_uint64(array.address)
    _call(name, "cuInit", 0)
    _call(name, "cuPointerGetAttribute", ctypes.byref(ordinal), _ATTRIBUTE_DEVICE_ORDINAL, address)
    _call(name, "cuDeviceGet", ctypes.byref(device), ordinal)
    with contextlib.ExitStack() as undo:
        _call(name, "cuDevicePrimaryCtxRetain", ctypes.byref(context), device)
        undo.callback(_driver().cuDevicePrimaryCtxRelease_v2, device)
        _call(name, "cuCtxPushCurrent_v2", context)
        undo.callback(_driver().cuCtxPopCurrent_v2, ctypes.byref(context))
        _call(name, "cuCtxSynchronize")
        yield


def wait_for(name: str, array: DeviceArray) -> None:
    if 0 not in array.shape:
        with _on_idle_device(name, array):
            pass


def download(name: str, array: DeviceArray) -> Array:
    """Copies the bytes from its first entry to its last, and views them with its strides."""
    if 0 in array.shape:
        return np.empty(array.shape, array.dtype)
    reaches = [(count - 1) * stride for count, stride in zip(array.shape, array.strides)]
    before = -sum(reach for reach in reaches if reach < 0)
    span = np.empty(sum(abs(reach) for reach in reaches) + array.dtype.itemsize, np.uint8)
    with _on_idle_device(name, array):
        target, source = ctypes.c_void_p(span.ctypes.data), ctypes.c_uint64(array.address - before)
        _call(name, "cuMemcpyDtoH_v2", target, source, ctypes.c_size_t(span.size))
    return np.ndarray(array.shape, array.dtype, span, before, array.strides)
