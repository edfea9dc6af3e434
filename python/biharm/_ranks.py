"""Brings data and exceptions from one rank of a native job to all."""

from __future__ import annotations

import pickle
import signal
import threading
from collections.abc import Callable
from typing import Any

from ._native import ffi, lib
from .errors import RunError

_LARGEST_MESSAGE = 1 << 30


def broadcast(handle: Any, root: int, buffer: Any) -> None:
    data = ffi.from_buffer(buffer)
    for start in range(0, len(data), _LARGEST_MESSAGE):
        lib.bhpy_broadcast(handle, root, data + start, min(len(data) - start, _LARGEST_MESSAGE))


def _pickled(exception: BaseException | None, rank: int) -> bytes:
    try:
        data = pickle.dumps(exception)
        pickle.loads(data)
    except Exception:
        return pickle.dumps(RunError(f"rank {rank} raised {exception!r}"))
    return data


def share_exception(handle: Any, root: int, own: BaseException | None) -> BaseException:
    """Collective. A rank that has none of its own gets a copy of the root's."""
    data = bytearray(_pickled(own, root) if lib.bhpy_rank(handle) == root else b"")
    size = bytearray(len(data).to_bytes(8, "little"))
    broadcast(handle, root, size)
    data = data or bytearray(int.from_bytes(size, "little"))
    broadcast(handle, root, data)
    if own is not None:
        return own
    copy: BaseException = pickle.loads(data)
    copy.__cause__ = RunError(f"rank {root} raised the exception below")
    return copy


def defer_interrupts(take: Callable[[BaseException], None]) -> Any:
    """Hands what Ctrl-C raises to `take`. Returns the handler to put back, or None.

    A rank that raised between two collective calls would leave the others waiting.
    """
    handler: Any = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        return None

    def without_raising(number: int, frame: Any) -> None:
        try:
            handler(number, frame)
        except BaseException as exception:
            take(exception)

    return signal.signal(signal.SIGINT, without_raising)
