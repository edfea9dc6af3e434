"""One stored search for modes of vibration or buckling."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .text import plain
from .thinning import read_thinned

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


def read_shapes(file: Any, count: int) -> tuple[Any, Any, list[Any]]:
    paths = [f"modes/shape_{n + 1}" for n in range(min(count, MOST_SHAPES))]
    if "plate" in file:
        pictures = [read_thinned(file, path, MOST_NODES) for path in paths]
        return pictures[0][0], pictures[0][1], [shape for _, _, shape in pictures]
    x, y = file["mesh/x"], file["mesh/y"]
    return x[thinned(len(x))], y[thinned(len(y))], [read_shape(file[path]) for path in paths]


def parse_modes(path: Path, file: Any) -> Modes:
    group = file["modes"]
    buckles = "factors" in group
    values = group["factors" if buckles else "frequencies"][:].tolist()
    x, y, shapes = read_shapes(file, len(values))
    return Modes(
        path=path,
        quantity="factor" if buckles else "angular frequency",
        values=values,
        mesh_errors=group["mesh_errors"][:].tolist(),
        converged=bool(file["convergence"].attrs["converged"]),
        x=x,
        y=y,
        shapes=shapes,
    )
