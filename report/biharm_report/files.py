"""Opens a stored file of either kind."""

import fcntl
from pathlib import Path
from typing import BinaryIO, Union

import h5py

from . import LOCKING_IS_OURS
from .benches import Bench, parse_bench
from .modes import Modes, parse_modes
from .runs import Run, parse_run

FORMAT_VERSION = 1


class UnreadableError(Exception):
    """A file that holds neither a run nor a benchmark."""


def keep_writers_away(stream: BinaryIO) -> None:
    try:
        fcntl.flock(stream, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError as cause:
        raise UnreadableError(
            "it is locked by a program that has it open for writing; close it there"
        ) from cause
    except OSError:
        pass  # the file system has no locks


def parse_file(path: Path) -> Union[Run, Bench, Modes]:
    with h5py.File(path, "r") as file:
        if file.attrs["format_version"] > FORMAT_VERSION:
            raise UnreadableError("it is from a later release; use that release's biharm-report")
        if "modes" in file:
            return parse_modes(path, file)
        return parse_bench(path, file) if "bench" in file else parse_run(path, file)


def read_file(path: Path) -> Union[Run, Bench, Modes]:
    if not path.exists():
        raise UnreadableError("there is no such file")
    try:
        with path.open("rb") as stream:
            if LOCKING_IS_OURS:
                keep_writers_away(stream)
            return parse_file(path)
    except OSError as cause:
        raise UnreadableError(f"it is not a whole HDF5 file ({cause})") from cause
    except (KeyError, RuntimeError, TypeError, ValueError) as cause:
        raise UnreadableError(f"it is not a run of biharm solve or bench ({cause})") from cause
