"""The native object behind a solver, and the rules for calling it from threads and ranks."""

from __future__ import annotations

import contextlib
import signal
import threading
import weakref
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from . import _mpi, _ranks
from ._native import ffi, lib, text_of
from ._table import reword
from .errors import ClosedError, Error, RunError, error_of

T = TypeVar("T")

calling = threading.local()
"""Its `job` is the one whose native call this thread is in."""


def halt_caller(_kind: Any, exception: BaseException, traceback: Any) -> None:
    """Takes what a callback has raised, which cannot travel through C."""
    calling.job.halt(exception.with_traceback(traceback))


# Python runs its signal handlers as it enters any function.
_poll = ffi.callback("void(void)", lambda: None, onerror=halt_caller)


def _serial_if(is_needed: bool) -> contextlib.AbstractContextManager[Any]:
    if is_needed:
        return _mpi.serial_lock
    return contextlib.nullcontext()


def _destroy(handle: Any, needs_lock: list[bool]) -> None:
    with _serial_if(needs_lock[0]):
        lib.bhpy_destroy(handle)


class Job:
    """Use it inside `with job:`, which gives one thread at a time its turn.

    Each of `call` and `together` is collective, and ends with the ranks' agreement on whether one
    has raised. So put anything that may raise on one rank alone into `together`.
    """

    def __init__(self, command: str, comm: Any) -> None:
        with _mpi.starting_lock:
            _mpi.start()
            _mpi.check_thread()
            self._needs_lock = [not _mpi.is_thread_safe()]
            with _serial_if(self._needs_lock[0]):
                self.handle = lib.bhpy_open(command.encode(), _mpi.handle_of(comm), _poll)
        if not self.handle:
            raise RunError("MPI cannot make another communicator; close solvers and results")
        destroy: Any = weakref.finalize(self, _destroy, self.handle, self._needs_lock)
        destroy.atexit = False  # another thread may still be solving then
        self.command = command
        self.is_closed = False
        self.rank: int = lib.bhpy_rank(self.handle)
        self.ranks: int = lib.bhpy_ranks(self.handle)
        self.typed: dict[str, str] = {}  # the keywords that differ from their options' names
        self.kept: dict[str, list[Any]] = {}  # by option, what the native part points to
        self.failure: BaseException | None = None
        self.lock = threading.RLock()
        self.outline = ffi.new("bhpy_outline *")
        self._error = ffi.new("bh_error *")
        self._depth = 0
        self._is_in_c = self._has_serial_lock = False
        self._on_interrupt: Any = None

    @property
    def solver(self) -> Any:
        """The `bh_solver *`."""
        return lib.bhpy_solver(self.handle)

    def close(self) -> None:
        """Frees the solver. The ranks can still exchange what they have read."""
        with self.lock:
            self._refuse_reentry()
            self.is_closed = True
            with _serial_if(self._needs_lock[0]):
                lib.bhpy_close(self.handle)
            self.kept.clear()

    def __enter__(self) -> Job:
        return self._begin_turn(needs_solver=True)

    @contextlib.contextmanager
    def even_if_closed(self) -> Iterator[Job]:
        self._begin_turn(needs_solver=False)
        try:
            yield self
        finally:
            self.__exit__()

    def _begin_turn(self, needs_solver: bool) -> Job:
        self.lock.acquire()
        self._depth += 1
        try:
            self._refuse_reentry()
            if self.is_closed and needs_solver:
                raise ClosedError("the solver is closed; make a new one")
            if self._needs_lock[0]:
                _mpi.check_thread()
                self.use_files()
            if self._depth == 1 and self.ranks > 1:
                self._on_interrupt = _ranks.defer_interrupts(self.halt)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_exception: object) -> None:
        self._depth -= 1
        try:
            if self._depth == 0:
                self._end_turn()
        finally:
            self.lock.release()

    def _end_turn(self) -> None:
        if self._has_serial_lock:
            self._has_serial_lock = False
            _mpi.serial_lock.release()
        if self._on_interrupt:
            handler, self._on_interrupt = self._on_interrupt, None
            signal.signal(signal.SIGINT, handler)
        if self.failure is not None:
            raise self._take_failure()

    def _refuse_reentry(self) -> None:
        if self._is_in_c:
            raise RunError("a function cannot use the solver that is calling it; use another one")

    def use_files(self) -> None:
        """From now on, this job takes turns with all others that do."""
        self._needs_lock[0] = True
        if not self._has_serial_lock:
            self._has_serial_lock = _mpi.serial_lock.acquire()

    def halt(self, exception: BaseException) -> None:
        """Makes all ranks stop soon, and raise this."""
        if self.failure is None:
            self.failure = exception
            lib.bhpy_set_halted(self.handle, True)

    def _take_failure(self) -> BaseException:
        failure, self.failure = self.failure, None
        lib.bhpy_set_halted(self.handle, False)
        assert failure is not None
        return failure

    def _agree(self) -> None:
        if self.ranks == 1:
            if self.failure is not None:
                raise self._take_failure()
            return
        root = lib.bhpy_first_halted(self.handle)
        if root < 0:
            return
        own = None if self.failure is None else self._take_failure()
        raise _ranks.share_exception(self.handle, root, own)

    def together(self, action: Callable[[], T]) -> T:
        """Runs a local action. If it raises on any rank, this raises on all."""
        _mpi.check_running()
        try:
            value = action()
        except BaseException as exception:
            self.halt(exception)
        self._agree()
        return value

    def attempt(self, function: Any, *arguments: Any) -> Error | None:
        """Calls a collective C function that ends with a bh_error, and returns its failure."""
        _mpi.check_running()
        outer, calling.job = getattr(calling, "job", None), self
        try:
            self._is_in_c = True
            status = function(*arguments, self._error)
        finally:
            self._is_in_c, calling.job = False, outer
        self._agree()
        return self._error_of(status) if status else None

    def call(self, function: Any, *arguments: Any) -> None:
        failure = self.attempt(function, *arguments)
        if failure:
            raise failure

    def call_locally(self, function: Any, *arguments: Any) -> None:
        status = function(*arguments, self._error)
        if status:
            raise self._error_of(status)

    def _error_of(self, status: int) -> Error:
        return error_of(status, reword(text_of(self._error.message), self.typed))
