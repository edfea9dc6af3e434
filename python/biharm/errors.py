"""What biharm raises and warns of. Under MPI, every rank raises the same."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable
from typing import Any


class Error(Exception):
    """The base of biharm's exceptions. The message gives the cause and the remedy."""

    result: Any = None
    """The Result or the Modes, if the failure left one: the last iterate of a solve that has not
    converged, or a solution whose file could not be written."""


class InputError(Error, ValueError):
    """An option, a file or an array is not valid."""


class KeywordError(InputError, TypeError):
    """A keyword is unknown, or its value has the wrong type."""


class NotConvergedError(Error, RuntimeError):
    """The solve did not reach `tol` or `accuracy`. `result` has what it did reach."""


class OutOfMemoryError(Error, MemoryError):
    """The mesh does not fit into the memory of the machine or the GPU."""


class RunError(Error, RuntimeError):
    """Something failed at run time: a write, a device, or MPI."""


class ClosedError(Error, RuntimeError):
    """The solver that this needs is closed, or has gone on to another solve."""


class BiharmWarning(UserWarning):
    """A result may mislead, as on a mesh that is too coarse."""


def error_of(status: int, message: str) -> Error:
    """The exception for a bh_status."""
    kinds = {1: InputError, 2: NotConvergedError, 3: OutOfMemoryError}
    return kinds.get(status, RunError)(message)


def warn(sentences: Iterable[str]) -> None:
    """Warns in the name of the first caller outside the package."""
    for sentence in sentences:
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(sentence, BiharmWarning, stacklevel=level)
