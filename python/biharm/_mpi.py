"""Starts MPI on first use, and takes mpi4py's communicators without importing mpi4py."""

from __future__ import annotations

import os
import sys
import threading
from typing import Any

from ._native import ffi, lib, text_of
from .errors import InputError, KeywordError, RunError

_ENDED, _SERIALIZED, _MULTIPLE = -2, 2, 3

starting_lock = threading.RLock()
"""Two threads must not start MPI, or copy one communicator, at once."""

serial_lock = threading.RLock()
"""For calls that use HDF5, which is not thread-safe; and for all calls if MPI is not."""

_has_started = False


def _environment_names() -> set[bytes]:
    """Those that C has, which os.environ does not follow."""
    entries, names, index = ffi.dlopen(None).environ, set(), 0
    while entries[index]:
        names.add(ffi.string(entries[index]).partition(b"=")[0])
        index += 1
    return names


def _check_mpi4py() -> None:
    module = sys.modules.get("mpi4py.MPI")
    if module is None:
        return
    theirs = module.Get_library_version().partition("\0")[0].strip()
    ours = text_of(lib.bhpy_mpi_version()).strip()
    if theirs != ours or module.Is_initialized() != (lib.bhpy_mpi_state() != -1):
        raise RunError(
            f"mpi4py uses another MPI library than biharm: {theirs.splitlines()[0]!r}, not "
            f"{ours.splitlines()[0]!r}. Build both with one MPI, as in "
            "MPICC=mpicc pip install --force-reinstall --no-binary mpi4py mpi4py"
        )


def start() -> None:
    """For a caller that holds `starting_lock`."""
    global _has_started
    _check_mpi4py()
    if not _has_started:
        before = _environment_names()
        if lib.bhpy_start():
            # What MPI has added would mislead an mpirun that this process starts.
            for name in _environment_names() - before:
                os.unsetenv(name)
        _has_started = True
    check_running()


def is_thread_safe() -> bool:
    return bool(lib.bhpy_mpi_state() == _MULTIPLE)


def check_running() -> None:
    if lib.bhpy_mpi_state() == _ENDED:
        raise RunError("MPI has ended; call biharm before MPI.Finalize()")


def check_thread() -> None:
    if 0 <= lib.bhpy_mpi_state() < _SERIALIZED and not lib.bhpy_is_mpi_main_thread():
        raise RunError(
            "MPI was started for one thread, and this is another; call biharm from that one, or "
            "start MPI with the thread level 'serialized' or 'multiple'"
        )


def handle_of(comm: Any) -> Any:
    """A pointer to the communicator's Fortran handle, or NULL for the world."""
    if comm is None:
        return ffi.NULL
    module = sys.modules.get("mpi4py.MPI")
    if module is None or not isinstance(comm, module.Comm):
        raise KeywordError(f"`comm` takes an mpi4py communicator, not {type(comm).__name__}")
    if not comm or comm.Is_inter():
        raise InputError(
            "`comm` is MPI.COMM_NULL or an intercommunicator; pass an ordinary communicator, on "
            "the ranks that belong to it"
        )
    return ffi.new("int *", comm.py2f())
