"""A function on the mesh: a solution, or the shape of a mode."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _readings, plots
from ._arrays import on_host
from ._job import Job
from ._mesh import Mesh, read_only
from ._native import lib
from .errors import ClosedError, InputError
from .options import Array, ArrayLike, Quantity, Registration

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Field:
    """Arrays have x last: `u[j, i]` lies at `(x[i], y[j])`. They have NaN inside openings.

    A `quantity` is "u"; or for a 2D plate with a `poisson_ratio`, a moment "mxx", "myy" or "mxy",
    or a shear force "qx" or "qy".

    Under MPI, `u`, `x`, `y`, `z` and `at_nodes` are this rank's block, and involve no other rank.
    All ranks must call the other methods, with the same arguments, and all get the whole answer.
    """

    def __init__(self, job: Job, mesh: Mesh, mode: int | None = None) -> None:
        self._job: Job | None = job
        self._mesh, self._mode = mesh, mode
        self._is_in_solver = True
        self._u: Array | None = None
        self._whole_u: Array | None = None

    @contextlib.contextmanager
    def _turn(self, wanted: str | None) -> Iterator[Job | None]:
        """Gives the job while the solver has this field. Else None, or an error if it is wanted."""
        if self._job and self._is_in_solver:
            with self._job.lock:
                if self._is_in_solver:
                    with self._job as job:
                        if self._mode is not None:
                            job.call(lib.bhpy_select_mode, job.handle, self._mode)
                        yield job
                    return
        if wanted:
            raise ClosedError(
                f"{wanted} needs the solver, which is closed or has solved again; read it before "
                "that, or use biharm.solve(), whose result has a solver of its own"
            )
        yield None

    def _keep_u(self) -> None:
        """For a caller that holds the job's lock. Reading u takes neither MPI nor HDF5."""
        if self._job and self._u is None:
            self._u = read_only(_readings.at_nodes(self._job, self._mesh, "u"))

    def _leave_solver(self) -> None:
        """Keeps the deflection, since the solver is about to lose it."""
        self._keep_u()
        self._is_in_solver = False

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_u": self.u, "_job": None, "_is_in_solver": False}

    @property
    def u(self) -> Array:
        """The solution at the nodes, read-only. They are not evenly spaced; see `on_grid`."""
        if self._u is None and self._job:
            with self._job.lock:
                self._keep_u()
        assert self._u is not None
        return self._u

    @property
    def x(self) -> Array:
        """The nodes' coordinates along x."""
        return self._mesh.own_nodes(0)

    @property
    def y(self) -> Array:
        """The nodes' coordinates along y."""
        return self._mesh.own_nodes(1)

    @property
    def z(self) -> Array:
        """The nodes' coordinates along z, in 3D."""
        return self._mesh.own_nodes(2)

    @property
    def block(self) -> tuple[slice, ...]:
        """Where this rank's nodes lie among all: `u` is `gather()[block]`."""
        return self._mesh.block

    def at_nodes(self, quantity: Quantity = "u") -> Array:
        """A quantity at the nodes, shaped like `u`."""
        if quantity == "u":
            return self.u
        with self._turn(repr(quantity)) as job:
            assert job
            return _readings.at_nodes(job, self._mesh, quantity)

    def gather(self) -> Array:
        """`u` on the whole mesh, on every rank."""
        if self._mesh.ranks == 1:
            return self.u
        if self._whole_u is None:
            if not self._job:
                raise ClosedError("this copy has one rank's nodes only; pickle gather() instead")
            with self._job.even_if_closed() as job:
                self._whole_u = read_only(_readings.gather(job, self._mesh, self.u))
        return self._whole_u

    def _points(self, coordinates: Sequence[ArrayLike | None]) -> list[Array]:
        given = [on_host("a coordinate", one) for one in coordinates if one is not None]
        if len(given) != self._mesh.dim:
            raise InputError(f"the mesh is {self._mesh.dim}D; give that many coordinates")
        return given

    def probe(
        self, x: ArrayLike, y: ArrayLike, z: ArrayLike | None = None, *, quantity: Quantity = "u"
    ) -> Any:
        """A quantity at a point, as a float; or at arrays of points, which are broadcast."""
        with self._turn(None if quantity == "u" else repr(quantity)) as job:
            if job:
                points = job.together(lambda: np.broadcast_arrays(*self._points((x, y, z))))
                return _readings.probe(job, points, quantity, "value")
        values = self._mesh.interpolate(self.gather(), self._points((x, y, z)))
        if np.isnan(values).any():
            raise InputError("a probe is in an opening; move it onto the plate")
        return values if values.ndim else float(values)

    def sample(
        self, x: ArrayLike, y: ArrayLike, z: ArrayLike | None = None, *, quantity: Quantity = "u"
    ) -> Array:
        """A quantity on the grid of these rising coordinates, in the shape (len(y), len(x))."""
        with self._turn(None if quantity == "u" else repr(quantity)) as job:
            if job:
                return _readings.sample(job, lambda: self._points((x, y, z)), quantity)
        grid = np.meshgrid(*self._points((x, y, z))[::-1], indexing="ij", sparse=True)
        return self._mesh.interpolate(self.gather(), grid[::-1])

    def grid_points(
        self, counts: Sequence[int], *, registration: Registration | None = None
    ) -> list[Array]:
        """The coordinates x, y and z of the grid that `on_grid` uses."""
        return self._mesh.even_points(counts, registration)

    def on_grid(
        self,
        counts: Sequence[int],
        *,
        quantity: Quantity = "u",
        registration: Registration | None = None,
    ) -> Array:
        """A quantity on an even grid of (nx, ny) points that covers the box, shaped (ny, nx).

        The points are the centres of pixels. With the registration "node", given here or to the
        solve, they reach from edge to edge.
        """
        return self.sample(*self.grid_points(counts, registration=registration), quantity=quantity)

    def plot(
        self,
        quantity: Quantity = "u",
        *,
        ax: Axes | None = None,
        z: float | None = None,
        **style: Any,
    ) -> Axes:
        """Draws a quantity with matplotlib, on new axes unless `ax` is given, and returns them.

        In 3D it draws the plane at `z`, by default the middle one. `style` goes to imshow().
        """
        return plots.draw(self, self._mesh, quantity, ax, z, style)
