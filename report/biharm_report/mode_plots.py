"""Pictures of the shapes of modes."""

import math

from matplotlib.figure import Figure

from .labels import literal
from .modes import Modes

LEVELS = [n / 10 for n in range(-10, 11)]


def shapes(modes: Modes) -> Figure:
    columns = math.ceil(math.sqrt(len(modes.shapes)))
    rows = math.ceil(len(modes.shapes) / columns)
    figure = Figure(figsize=(1 + 3.2 * columns, 0.5 + 3 * rows), layout="constrained")
    figure.suptitle(literal(modes.title))
    for n, (shape, value) in enumerate(zip(modes.shapes, modes.values), 1):
        axes = figure.add_subplot(rows, columns, n)
        axes.contourf(
            modes.x, modes.y, shape, levels=LEVELS, cmap="RdBu_r", extend="both", corner_mask=False
        )
        axes.set_title(f"{n}: {modes.quantity} {value:.6g}", fontsize=9)
        axes.set_aspect("equal")
    return figure


def all_figures(spectra: list[Modes]) -> dict[str, Figure]:
    """In the order of the tables in modes.txt."""
    return {f"modes-{n}.png": shapes(modes) for n, modes in enumerate(spectra, 1)}
