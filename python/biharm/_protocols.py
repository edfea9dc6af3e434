"""Reads where an array on a GPU lies, from `__cuda_array_interface__` or DLPack."""

from __future__ import annotations

import ctypes
from typing import Any, NamedTuple

import numpy as np

from ._native import ffi
from .errors import InputError, KeywordError

ffi.cdef("""
typedef struct {
    char *data;
    int32_t device_type, device_id, ndim;
    uint8_t code, bits;
    uint16_t lanes;
    int64_t *shape, *strides;
    uint64_t byte_offset;
} dlpack_tensor;
""")

_CPU, _CUDA, _PINNED, _MANAGED = 1, 2, 3, 13
_KINDS = {0: "i", 1: "u", 2: "f", 6: "b"}

_open_capsule = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


class DeviceArray(NamedTuple):
    address: int
    dtype: Any
    shape: tuple[int, ...]
    strides: tuple[int, ...]  # in bytes
    owner: Any  # keeps the memory alive

    def is_contiguous_float64(self) -> bool:
        return bool(self.dtype == np.float64) and self.strides == _dense(self.shape, 8)


def _dense(shape: tuple[int, ...], itemsize: int) -> tuple[int, ...]:
    strides = []
    for count in reversed(shape):
        strides.append(itemsize)
        itemsize *= count
    return tuple(reversed(strides))


def _from_interface(name: str, value: Any, interface: Any) -> DeviceArray:
    dtype, shape = np.dtype(interface["typestr"]), tuple(interface["shape"])
    if dtype.kind not in "biuf":
        raise KeywordError(f"{name} must hold real numbers, not {dtype}")
    if interface.get("mask") is not None:
        raise InputError(f"{name} is a masked array on a GPU; fill it first")
    strides = tuple(interface.get("strides") or _dense(shape, dtype.itemsize))
    return DeviceArray(interface["data"][0], dtype, shape, strides, value)


def _from_dlpack(name: str, value: Any) -> DeviceArray:
    # The capsule is left unconsumed, so it releases the tensor when it is dropped.
    capsule = value.__dlpack__()
    tensor = ffi.cast("dlpack_tensor *", _open_capsule(capsule, b"dltensor"))
    if tensor.code not in _KINDS or tensor.lanes != 1 or tensor.bits not in (8, 16, 32, 64):
        raise KeywordError(f"{name} must hold real numbers of a type that NumPy has; convert it")
    dtype = np.dtype(f"{_KINDS[tensor.code]}{tensor.bits // 8}")
    shape = tuple(tensor.shape[d] for d in range(tensor.ndim))
    strides = _dense(shape, dtype.itemsize)
    if tensor.strides:
        strides = tuple(tensor.strides[d] * dtype.itemsize for d in range(tensor.ndim))
    address = int(ffi.cast("uintptr_t", tensor.data)) + tensor.byte_offset
    return DeviceArray(address, dtype, shape, strides, capsule)


def device_array_of(name: str, value: Any) -> DeviceArray | None:
    """None for anything that is not on a device."""
    interface = getattr(value, "__cuda_array_interface__", None)
    if interface is not None:
        return _from_interface(name, value, interface)
    kind = value.__dlpack_device__()[0] if hasattr(value, "__dlpack_device__") else _CPU
    if kind in (_CUDA, _MANAGED):
        return _from_dlpack(name, value)
    if kind not in (_CPU, _PINNED):
        raise InputError(f"{name} is on a device that is no CUDA GPU; copy it to the host first")
    return None
