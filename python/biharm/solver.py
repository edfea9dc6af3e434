"""Solving once, and setting up once for many solves."""

from __future__ import annotations

import contextlib
import functools
import weakref
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ._job import Job
from ._keywords import forget_solve, set_keywords, supply_nodal_arrays
from ._mesh import Mesh
from ._native import lib
from ._table import check_keywords, options_of
from .errors import Error, KeywordError, NotConvergedError, warn
from .fields import Field
from .options import Array, Communicator, DataOptions, SolveOptions, SolverOptions
from .result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


@contextlib.contextmanager
def set_up(command: str, comm: Any, keywords: Mapping[str, Any]) -> Iterator[Job]:
    """Gives a new job's turn. If the block raises, the job is freed, not kept by the traceback."""
    job = Job(command, comm)
    try:
        with job:
            job.together(lambda: set_keywords(job, keywords))
            job.call(lib.bhpy_prepare, job.handle)
            yield job
    except BaseException:
        job.close()
        raise


def _solve(
    job: Job, mesh: Mesh | None, keywords: Mapping[str, Any], wants_report: bool
) -> tuple[Result, Error | None]:
    """Without a mesh, the solve is to choose one."""
    if mesh and ("nodal_load" in keywords or "initial" in keywords):
        job.together(functools.partial(supply_nodal_arrays, job, keywords, mesh))
    failure = job.attempt(lib.bhpy_solve, job.handle, wants_report)
    lib.bhpy_get_outline(job.handle, job.outline)
    if failure and not job.outline.has_result:
        raise failure
    result = Result(job, mesh or Mesh(job))
    if failure:
        failure.result = result
        result.converged &= not isinstance(failure, NotConvergedError)
    return result, failure


def solve(*, comm: Communicator | None = None, **options: Unpack[SolveOptions]) -> Result:
    """Solves for the deflection of a plate, or for u on a box, as the command `biharm solve` does.

    >>> result = biharm.solve(size=(2, 1), cells=(64, 32), boundary="supported", load=1e3)
    >>> deflection = result.probe(1, 0.5)

    The keywords are the program's options, with `_` for `-`. A load or a coefficient is a number,
    a formula, a function of NumPy coordinate arrays, an array that covers the box, or a Path to a
    grid file. A repeatable option takes one tuple or a list of them. None leaves an option out.

    `comm` is an mpi4py communicator; by default all ranks take part. Bad input raises InputError,
    and a solve that falls short raises NotConvergedError. Doubts come as a BiharmWarning.
    """
    with set_up("solve", comm, options) as job:
        result, failure = _solve(job, Mesh(job) if job.solver else None, options, True)
    if failure:
        raise failure
    warn(result.warnings)
    return result


class Solver:
    """A plate and its mesh, set up once for many loads.

    >>> with biharm.Solver(cells=(64, 64), boundary="supported") as solver:
    ...     results = [solver.solve(point_load=(x, 0.5, 1)) for x in (0.25, 0.5)]

    It takes the keywords of `biharm.solve`, but for `accuracy` and `most_dofs`. Those that
    `Solver.solve` takes too are its defaults. Threads may share a Solver, and then take turns.
    """

    def __init__(
        self, *, comm: Communicator | None = None, **options: Unpack[SolverOptions]
    ) -> None:
        with set_up("Solver", comm, options) as job:
            self._job, self._mesh = job, Mesh(job)
        self._has_solved = False
        self._per_solve = {key for key, option in options_of("Solver").items() if option.per_solve}
        self._defaults = {key: value for key, value in options.items() if key in self._per_solve}
        self._latest: weakref.ref[Field] | None = None

    def _release_result(self) -> None:
        """For a caller that has the job's turn, and is about to change the solver's solution."""
        latest = self._latest and self._latest()
        if latest:
            latest._leave_solver()
        self._latest = None

    def _take(self, data: Mapping[str, Any]) -> None:
        for keyword in data:
            if keyword not in self._per_solve:
                check_keywords("Solver", data)
                raise KeywordError(f"`{keyword}` is part of the set-up; give it to biharm.Solver()")
        self._release_result()
        forget_solve(self._job)
        set_keywords(self._job, data)

    def solve(self, **data: Unpack[DataOptions]) -> Result:
        """Solves for these loads and boundary data. Those of earlier solves are forgotten.

        The first solve makes its report at once, and so warns of a coarse mesh. Later ones make it
        when it is read, unless `probe`, `exact`, `output`, `export` or `repeat` is given.
        """
        keywords = {**self._defaults, **data}
        with self._job as job:
            job.together(lambda: self._take(keywords))
            job.call(lib.bhpy_prepare, job.handle)
            result, failure = _solve(job, self._mesh, keywords, not self._has_solved)
            self._has_solved = True
            self._latest = weakref.ref(result)
        if failure:
            raise failure
        if result.warnings:
            warn(result.warnings)
        return result

    @property
    def x(self) -> Array:
        """The coordinates of this rank's nodes along x."""
        return self._mesh.own_nodes(0)

    @property
    def y(self) -> Array:
        """The same along y."""
        return self._mesh.own_nodes(1)

    @property
    def z(self) -> Array:
        """The same along z, in 3D."""
        return self._mesh.own_nodes(2)

    @property
    def shape(self) -> tuple[int, ...]:
        """That of `nodal_load`, `initial` and a result's `u` on this rank."""
        return self._mesh.block_shape

    def close(self) -> None:
        """Frees the solver's memory and threads. Its results keep their deflections."""
        with self._job.lock:
            if not self._job.is_closed:
                with self._job:
                    self._release_result()
                self._job.close()

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()
