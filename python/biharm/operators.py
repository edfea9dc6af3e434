"""A solver's matrices as SciPy's LinearOperators. This module needs SciPy; the rest does not.

>>> system = System(biharm.Solver(cells=(32, 32)), load=1)
>>> u, info = scipy.sparse.linalg.cg(system.operator, system.right_hand_side(), M=system.cycle)
>>> centre = system.field(u).probe(0.5, 0.5)
"""

from __future__ import annotations

import weakref
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import on_host
from ._job import Job
from ._keywords import supply_nodal_arrays
from ._native import doubles, ffi, lib
from .errors import InputError
from .fields import Field
from .options import Array, ArrayLike, DataOptions
from .solver import Solver

try:
    from scipy.sparse.linalg import LinearOperator
except ImportError as cause:
    raise ImportError("biharm.operators needs SciPy; run `pip install scipy`") from cause

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["System"]

ffi.cdef("""
bh_status bh_apply_operator(bh_solver *, const double *, double *, bh_error *);
bh_status bh_apply_cycle(bh_solver *, const double *, double *, bh_error *);
bh_status bh_apply_mass(bh_solver *, const double *, double *, bh_error *);
bh_status bh_apply_stiffness(bh_solver *, const double *, double *, bh_error *);
bh_status bh_mark_unknowns(bh_solver *, double *, bh_error *);
bh_status bh_get_right_hand_side(bh_solver *, double *, bh_error *);
bh_status bh_add_nodal_forces(bh_solver *, const double *, bh_error *);
bh_status bh_set_solution(bh_solver *, const double *, bh_error *);
bh_status bh_clear_data(bh_solver *, bh_error *);
bh_status bh_solve(bh_solver *, bh_error *);
""")


class System:
    """The discrete system A u = b of a solver on one rank, with the data of `Solver.solve`.

    Its vectors have one entry per unknown, so all its matrices are symmetric and none has empty
    rows. Held nodes, the last nodes of a periodic direction and nodes in openings are left out.
    `inverse`, `right_hand_side` and `field` count as a new solve for the solver's earlier results.
    """

    unknowns: Array
    """Booleans in the solver's `shape`: `values[unknowns]` makes a vector of nodal values."""
    size: int
    """The number of unknowns."""

    def __init__(self, solver: Solver, **data: Unpack[DataOptions]) -> None:
        if solver._job.ranks > 1:
            raise InputError(
                "SciPy's solvers work on one rank; make the solver with comm=MPI.COMM_SELF"
            )
        self._solver, self._data = solver, data
        marks = np.empty(solver.shape)
        with solver._job as job:
            job.call(lib.bh_mark_unknowns, job.solver, doubles(marks))
        self.unknowns = marks > 0
        self.unknowns.flags.writeable = False
        self.size = int(np.count_nonzero(marks))

    @property
    def operator(self) -> LinearOperator:
        """A, the matrix that a solve inverts."""
        return self._product(lib.bh_apply_operator)

    @property
    def cycle(self) -> LinearOperator:
        """One symmetric V-cycle: an approximate inverse of A, to precondition with."""
        return self._product(lib.bh_apply_cycle)

    @property
    def mass(self) -> LinearOperator:
        """M, the integrals of u v."""
        return self._product(lib.bh_apply_mass)

    @property
    def stiffness(self) -> LinearOperator:
        """K, the integrals of grad u . grad v."""
        return self._product(lib.bh_apply_stiffness)

    @property
    def inverse(self) -> LinearOperator:
        """The inverse of A, by a whole solve to the solver's `tol`. It includes point supports."""
        return self._linear(self._invert)

    def right_hand_side(self) -> Array:
        """b, of the loads and the boundary data."""
        values = np.empty(self._solver.shape)
        with self._solver._job as job:
            self._add_data(job)
            job.call(lib.bh_get_right_hand_side, job.solver, doubles(values))
        return values[self.unknowns]

    def field(self, u: ArrayLike) -> Field:
        """The function with these unknowns and the data's boundary values, to probe or to plot."""
        values = self._on_nodes(u)
        with self._solver._job as job:
            self._add_data(job)
            job.call(lib.bh_set_solution, job.solver, doubles(values))
            field = Field(job, self._solver._mesh)
            self._solver._latest = weakref.ref(field)
        return field

    def _add_data(self, job: Job) -> None:
        keywords = {**self._solver._defaults, **self._data}
        job.together(lambda: self._solver._take(keywords))
        job.call(lib.bhpy_prepare, job.handle)
        job.together(lambda: supply_nodal_arrays(job, keywords, self._solver._mesh))
        job.call(lib.bhpy_add_data, job.handle)

    def _on_nodes(self, vector: ArrayLike) -> Array:
        entries = on_host("the vector", vector)
        if entries.shape not in ((self.size,), (self.size, 1)):
            raise InputError(
                f"the vector has the shape {entries.shape}; give one entry for each of the "
                f"{self.size} unknowns, as in values[system.unknowns]"
            )
        values = np.zeros(self._solver.shape)
        values[self.unknowns] = entries.ravel()
        return values

    def _invert(self, job: Job, values: Any) -> None:
        self._solver._release_result()
        job.call(lib.bh_clear_data, job.solver)
        job.call(lib.bh_add_nodal_forces, job.solver, values)
        job.call(lib.bh_solve, job.solver)
        job.call(lib.bh_get_solution, job.solver, ffi.NULL, values)

    def _product(self, function: Any) -> LinearOperator:
        return self._linear(lambda job, values: job.call(function, job.solver, values, values))

    def _linear(self, apply_in_place: Callable[[Job, Any], None]) -> LinearOperator:
        def multiply(vector: Array) -> Array:
            values = self._on_nodes(vector)
            with self._solver._job as job:
                apply_in_place(job, doubles(values))
            return values[self.unknowns]

        return LinearOperator((self.size, self.size), multiply, multiply, dtype=np.float64)
