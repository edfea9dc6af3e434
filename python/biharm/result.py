"""What a solve gives."""

from __future__ import annotations

from typing import Any

import numpy as np

from . import _readings
from ._job import Job
from ._mesh import Mesh
from ._native import lib, take_json
from ._table import reword
from .errors import warn
from .fields import Field
from .options import ArrayLike, Quantity


def take_report(job: Job) -> dict[str, Any]:
    """Collective."""
    report: dict[str, Any] = take_json(lib.bhpy_report(job.handle))
    report["warnings"] = [reword(sentence, job.typed) for sentence in report["warnings"]]
    return report


class Result(Field):
    """A solution, with the report of its solve. `Field` describes how to read it.

    The deflection stays readable for good. Moments, mesh errors, and a report that has not been
    made yet, need the solver: they raise ClosedError once it is closed or has solved again.
    """

    converged: bool
    """False only in the `result` of a NotConvergedError."""
    iterations: int
    total_force: float
    """The integral of all loads, as assembled."""
    warnings: list[str]
    """What has been warned of. Making the report may add to it."""

    def __init__(self, job: Job, mesh: Mesh) -> None:
        super().__init__(job, mesh)
        outline = job.outline
        self.converged = bool(outline.converged)
        self.iterations = outline.iterations
        self.total_force = outline.total_force
        self._report = take_report(job) if outline.has_report else None
        self.warnings = list(self._report["warnings"]) if self._report else []
        if outline.warnings:
            self.warnings = [reword(one, job.typed) for one in take_json(outline.warnings)]

    @property
    def report(self) -> dict[str, Any]:
        """What `biharm solve --json` prints.

        After a repeated solve it is made when it is first read, which all ranks must do together.
        """
        if self._report is None:
            with self._turn("the report") as job:
                assert job
                job.call(lib.bhpy_complete_report, job.handle)
                self._report = take_report(job)
            fresh = [one for one in self._report["warnings"] if one not in self.warnings]
            self.warnings += fresh
            warn(fresh)
        return self._report

    @property
    def probes(self) -> list[dict[str, Any]]:
        """The report's `point`, `value`, `mesh_error`, `moments` and `shear` for each `probe`."""
        return list(self.report["probes"])

    @property
    def extremes(self) -> dict[str, Any]:
        """The report's `min` and `max` of "u", and of the moments "xx", "yy" and "xy"."""
        return dict(self.report["extremes"])

    @property
    def reactions(self) -> dict[str, Any]:
        """The report's forces on the `faces`, the `supports` and the `foundation`."""
        return dict(self.report["reactions"])

    def mesh_error(
        self, x: ArrayLike, y: ArrayLike, z: ArrayLike | None = None, *, quantity: Quantity = "u"
    ) -> Any:
        """The estimated distance of `probe`'s values from the exact solution's.

        A call costs as much as an iteration or a few, so pass all points at once.
        """
        with self._turn("the mesh error") as job:
            assert job
            points = job.together(lambda: np.broadcast_arrays(*self._points((x, y, z))))
            return _readings.probe(job, points, quantity, "mesh_error")

    def close(self) -> None:
        """Lets go of the solver. That of `biharm.solve` is freed now, not with the result."""
        if self._job:
            with self._job.lock:
                self._leave_solver()
                if self._job.command == "solve":
                    self._job.close()

    def __enter__(self) -> Result:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        nodes = " x ".join(map(str, self._mesh.shape[::-1]))
        outcome = "converged" if self.converged else "NOT converged"
        return f"<biharm.Result: {nodes} nodes, {outcome} in {self.iterations} iterations>"
