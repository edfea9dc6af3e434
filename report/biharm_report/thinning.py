"""Which nodes of a plate that varies a picture shows."""

from typing import Any

import numpy as np


def telling_nodes(file: Any, axis: int, most: int) -> Any:
    """Indices that are spread both over the nodes and over the length, and that keep the openings:
    the nodes on their sides, and the first ones inside, which have no value."""
    x = file["mesh"]["xy"[axis]][:]
    if len(x) <= most:
        return np.arange(len(x))
    places = np.linspace(x[0], x[-1], most // 2)
    chosen = [np.linspace(0, len(x) - 1, most // 2).round(), np.searchsorted(x, places)]
    for opening in file["plate"].get("openings", []):
        for side, inwards in ((opening[axis], 1), (opening[2 + axis], -1)):
            chosen.append(abs(x - side).argmin() + np.array([0, inwards]))
    return np.unique(np.concatenate(chosen).astype(int).clip(0, len(x) - 1))


def read_thinned(file: Any, path: str, most: int) -> tuple[Any, Any, Any]:
    """x, y and a dataset of nodal values, on about `most` nodes per side."""
    along_x, along_y = (telling_nodes(file, axis, most) for axis in range(2))
    values = np.array([file[path][j][along_x] for j in along_y])
    return file["mesh/x"][:][along_x], file["mesh/y"][:][along_y], values
