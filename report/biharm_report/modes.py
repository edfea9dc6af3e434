"""One stored search for modes of vibration or buckling."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .text import plain

MOST_SHAPES, MOST_NODES = 16, 200


@dataclass(frozen=True, eq=False)
class Modes:
    path: Path
    quantity: str
    values: list[float]
    mesh_errors: list[float]
    converged: bool
    x: Any
    y: Any
    shapes: list[Any]  # the first few, thinned out; in 3D on the plane where each is largest

    @property
    def title(self) -> str:
        return self.path.stem + " (unconverged)" * (not self.converged)

    def as_text(self) -> str:
        lines = [plain(self.title), f"mode  {self.quantity:>17}  mesh error"]
        for n, (value, error) in enumerate(zip(self.values, self.mesh_errors), 1):
            lines.append(f"{n:4}  {value:17.9g}  {error:10.1e}")
        return "\n".join(lines) + "\n"


def thinned(length: int) -> slice:
    return slice(None, None, math.ceil(length / MOST_NODES))


def read_shape(dataset: Any) -> Any:
    shape = dataset[tuple(thinned(length) for length in dataset.shape)]
    return shape if shape.ndim == 2 else shape[abs(shape).max(axis=(1, 2)).argmax()].copy()


def parse_modes(path: Path, file: Any) -> Modes:
    group, x, y = file["modes"], file["mesh/x"], file["mesh/y"]
    buckles = "factors" in group
    values = group["factors" if buckles else "frequencies"][:].tolist()
    return Modes(
        path=path,
        quantity="factor" if buckles else "angular frequency",
        values=values,
        mesh_errors=group["mesh_errors"][:].tolist(),
        converged=bool(file["convergence"].attrs["converged"]),
        x=x[thinned(len(x))],
        y=y[thinned(len(y))],
        shapes=[read_shape(group[f"shape_{n + 1}"]) for n in range(min(len(values), MOST_SHAPES))],
    )
