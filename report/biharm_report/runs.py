"""One stored run."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py

from .thinning import read_thinned

# Options that change within a series, or that change nothing about the solve.
INCIDENTAL = {
    *("level", "cells", "size", "grid", "threads", "backend", "transport", "simd", "preset"),
    *("probe", "poisson-ratio", "exact", "repeat", "output", "no-solution", "config"),
    *("json", "quiet", "help", "version"),
}


@dataclass(frozen=True, eq=False)
class Run:
    path: Path
    method: dict[str, str]  # all that must be equal for two runs to be compared
    cells: tuple[int, ...]
    size: tuple[float, ...]
    dofs: int
    ranks: int
    threads: int
    seconds: float
    setup_seconds: float
    converged: bool
    oversubscribed: bool
    history: list[float]
    level_seconds: dict[str, list[float]]  # by operation; the mean over the ranks of each level
    has_solution: bool

    @property
    def iterations(self) -> int:
        return len(self.history) - 1

    @property
    def timed(self) -> bool:
        """With the timers off, the file has NaN for the operations' seconds."""
        return not math.isnan(self.level_seconds["smooth"][0])

    @property
    def flags(self) -> list[str]:
        return ["unconverged"] * (not self.converged) + ["oversubscribed"] * self.oversubscribed


def seconds_by_level(timings: Any, ranks: int) -> dict[str, list[float]]:
    """The file's means include the ranks that sit a level out."""
    active = [math.prod(grid) for grid in timings["grid"][:].tolist()]
    return {
        name: [seconds * ranks / count for seconds, count in zip(column, active)]
        for name, column in zip(timings.attrs["operations"], timings["seconds_mean"][:].T.tolist())
    }


def parse_run(path: Path, file: Any) -> Run:
    root, config, timings = file.attrs, file["config"].attrs, file["timings"]
    ranks, threads = int(root["ranks"]), int(root["threads"])
    method = {name: str(value) for name, value in config.items() if name not in INCIDENTAL}
    method |= {name: str(root[name]) for name in ("backend", "threads", "simd")}
    method["transport"] = str(config["transport"])
    # The same GPU has the same name on every rank, and different ones never have.
    places = len(root["devices"]) if root["backend"] == "cuda" else root["cores"] // threads
    return Run(
        path=path,
        method=method,
        cells=tuple(config["cells"].tolist()),
        size=tuple(config["size"].tolist()),
        dofs=int(timings.attrs["dofs"]),
        ranks=ranks,
        threads=threads,
        seconds=float(timings.attrs["solve_seconds"]),
        setup_seconds=float(timings.attrs["setup_seconds"]),
        converged=bool(file["convergence"].attrs["converged"]),
        oversubscribed=bool(ranks > places),
        history=file["convergence/history"][:].tolist(),
        level_seconds=seconds_by_level(timings, ranks),
        has_solution="solution" in file,
    )


def read_slice(run: Run, most: int = 400) -> tuple[Any, Any, Any, str]:
    """x, y and u on at most `most` nodes per side, in 3D on the middle plane; and that plane."""
    with h5py.File(run.path, "r") as file:
        if "plate" in file:
            return (*read_thinned(file, "solution/u", most), "")
        x, y, u = file["mesh/x"], file["mesh/y"], file["solution/u"]
        along_x, along_y = (slice(None, None, math.ceil(len(axis) / most)) for axis in (x, y))
        if u.ndim == 2:
            return x[along_x], y[along_y], u[along_y, along_x], ""
        middle = u.shape[0] // 2
        return (
            x[along_x],
            y[along_y],
            u[middle, along_y, along_x],
            f" at z = {file['mesh/z'][middle]:.4g}",
        )
