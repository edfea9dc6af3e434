"""Pictures of solutions and modes. matplotlib is imported only to draw one."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import InputError

if TYPE_CHECKING:
    from ._mesh import Mesh
    from .fields import Field
    from .options import Quantity

_PIXELS = 400  # along the longer side
_LONGEST_TRUE_ASPECT = 8


def _pyplot() -> Any:
    try:
        from matplotlib import pyplot
    except ImportError as cause:
        raise ImportError("plot() needs matplotlib; run pip install matplotlib") from cause
    return pyplot


def _colours(values: Any) -> dict[str, Any]:
    """Values of both signs get a scale with zero in its middle."""
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    reach = max(-low, high)
    if min(-low, high) > 0.01 * reach:
        return {"cmap": "RdBu_r", "vmin": -reach, "vmax": reach}
    return {"cmap": "viridis"}


def draw(
    field: Field, mesh: Mesh, quantity: Quantity, axes: Any, z: float | None, style: dict[str, Any]
) -> Any:
    if mesh.dim == 2 and z is not None:
        raise InputError("the mesh is 2D; leave out `z`")
    if mesh.dim == 3 and z is None:
        z = (mesh.lines[2][0] + mesh.lines[2][-1]) / 2
    sides = [lines[-1] - lines[0] for lines in mesh.lines]
    longest = max(sides[:2])
    counts = [max(round(_PIXELS * side / longest), _PIXELS // 4) for side in sides[:2]]
    x, y, *_ = mesh.even_points(counts + [1] * (mesh.dim - 2), "pixel")
    values = field.sample(x, y, z, quantity=quantity).reshape(len(y), len(x))

    if axes is None:
        _, axes = _pyplot().subplots(constrained_layout=True)
    defaults = {
        "origin": "lower",
        "extent": [end for lines in mesh.lines[:2] for end in (lines[0], lines[-1])],
        "aspect": "equal" if longest <= _LONGEST_TRUE_ASPECT * min(sides[:2]) else "auto",
        **({} if "norm" in style else _colours(values)),
    }
    image = axes.imshow(values, **{**defaults, **style})
    axes.figure.colorbar(image, cax=axes.inset_axes([1.04, 0, 0.04, 1]), label=quantity)
    axes.set(xlabel="x", ylabel="y", title="" if z is None else f"z = {z:g}")
    return axes


def draw_all(fields: Sequence[Field], titles: Sequence[str], style: dict[str, Any]) -> Any:
    columns = min(len(fields), max(3, math.isqrt(len(fields))))
    rows = math.ceil(len(fields) / columns)
    figure = _pyplot().figure(figsize=(4.2 * columns, 3.2 * rows), constrained_layout=True)
    for index, (field, title) in enumerate(zip(fields, titles)):
        field.plot(ax=figure.add_subplot(rows, columns, index + 1), **style).set_title(title)
    return figure
