"""Natural vibration and buckling."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _readings, plots
from ._job import Job
from ._mesh import Mesh, read_only
from ._native import lib
from .errors import warn
from .fields import Field
from .options import (
    Array,
    ArrayLike,
    BuckleOptions,
    Communicator,
    ModesOptions,
    Quantity,
    Registration,
)
from .result import take_report
from .solver import set_up

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from typing_extensions import Unpack


class Modes:
    """Modes in rising order. `modes[n]` is the shape of one, a Field whose largest |u| is 1.

    `u`, `probe` and `on_grid` give all shapes at once, with the mode as the first index.
    """

    values: Array
    """The angular frequencies, or the buckling factors."""
    mesh_errors: Array
    """Their distances from those of a coarser mesh; NaN without one."""
    converged: bool
    """False only in the `result` of a NotConvergedError."""
    warnings: list[str]
    report: dict[str, Any]
    """What `biharm modes --json` or `biharm buckle --json` prints."""

    def __init__(self, job: Job) -> None:
        self.report = take_report(job)
        self._kind = "factors" if job.command == "buckle" else "frequencies"
        self.values = np.array(self.report[self._kind], float)
        self.mesh_errors = np.array(self.report["mesh_errors"], float)
        self.converged = self.report["converged"]
        self.warnings = list(self.report["warnings"])
        mesh = Mesh(job)
        self._shapes = [Field(job, mesh, index) for index in range(len(self.values))]
        for index, shape in enumerate(self._shapes):  # now, since choosing one involves all ranks
            job.call(lib.bhpy_select_mode, job.handle, index)
            shape._u = read_only(_readings.at_nodes(job, mesh, "u"))

    def _values_as(self, kind: str) -> Array:
        if kind != self._kind:
            raise AttributeError(f"these modes have {self._kind}, not {kind}")
        return self.values

    @property
    def frequencies(self) -> Array:
        """The angular frequencies, from `biharm.modes`."""
        return self._values_as("frequencies")

    @property
    def factors(self) -> Array:
        """The factors by which the compression buckles the plate, from `biharm.buckle`."""
        return self._values_as("factors")

    def __len__(self) -> int:
        return len(self._shapes)

    def __getitem__(self, index: int) -> Field:
        return self._shapes[index]

    def __iter__(self) -> Iterator[Field]:
        return iter(self._shapes)

    @property
    def u(self) -> Array:
        """The shapes at this rank's nodes."""
        return np.array([shape.u for shape in self])

    @property
    def x(self) -> Array:
        """The nodes' coordinates along x."""
        return self[0].x

    @property
    def y(self) -> Array:
        """The same along y."""
        return self[0].y

    @property
    def z(self) -> Array:
        """The same along z, in 3D."""
        return self[0].z

    def probe(
        self, x: ArrayLike, y: ArrayLike, z: ArrayLike | None = None, *, quantity: Quantity = "u"
    ) -> Array:
        """`Field.probe` of each shape."""
        return np.array([shape.probe(x, y, z, quantity=quantity) for shape in self])

    def on_grid(
        self,
        counts: Sequence[int],
        *,
        quantity: Quantity = "u",
        registration: Registration | None = None,
    ) -> Array:
        """`Field.on_grid` of each shape."""
        points = self[0].grid_points(counts, registration=registration)
        return np.array([shape.sample(*points, quantity=quantity) for shape in self])

    def plot(self, **style: Any) -> Figure:
        """Draws all shapes in a new figure, and returns it. `style` goes to `Field.plot`."""
        name = "factor" if self._kind == "factors" else "ω ="
        titles = [f"mode {n + 1}: {name} {value:.6g}" for n, value in enumerate(self.values)]
        return plots.draw_all(self._shapes, titles, style)

    def close(self) -> None:
        """Frees the solver now, not with the modes. The shapes' deflections stay readable."""
        job = self[0]._job
        if job:
            with job.lock:
                for shape in self:
                    shape._leave_solver()
                job.close()

    def __repr__(self) -> str:
        return (
            f"<biharm.Modes: {'' if self.converged else 'UNCONVERGED '}{self._kind} {self.values}>"
        )


def _find(command: str, comm: Any, options: Mapping[str, Any]) -> Modes:
    with set_up(command, comm, options) as job:
        failure = job.attempt(lib.bhpy_find_modes, job.handle)
        if failure and not job.solver:
            raise failure
        found = Modes(job)
    if failure:
        failure.result = found
        raise failure
    warn(found.warnings)
    return found


def modes(*, comm: Communicator | None = None, **options: Unpack[ModesOptions]) -> Modes:
    """Finds a plate's lowest angular frequencies and their shapes, as `biharm modes` does.

    >>> biharm.modes(count=4, boundary="supported", mass=2.5).frequencies

    Values, `comm` and exceptions are as for `biharm.solve`.
    """
    return _find("modes", comm, options)


def buckle(*, comm: Communicator | None = None, **options: Unpack[BuckleOptions]) -> Modes:
    """Finds the lowest factors by which a compression buckles a plate, as `biharm buckle` does.

    >>> biharm.buckle(compression=(1, 0), boundary="supported").factors

    Values, `comm` and exceptions are as for `biharm.solve`.
    """
    return _find("buckle", comm, options)
