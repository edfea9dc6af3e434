#!/usr/bin/env python3
"""Draws the glossary's figures: draw_figures.py [FOLDER], by default into docs/figures/."""

import sys
from itertools import product
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

BLUE, PALE_BLUE, ORANGE, PALE_ORANGE = "#2166ac", "#c6dbef", "#c8500a", "#fdd9b5"
GREY, PALE_GREY = "#8c8c8c", "#ededed"
LOBATTO = [0, 0.5 - 0.05**0.5, 0.5 + 0.05**0.5, 1]  # the nodes of degree 3


def draw_mesh(axes: Axes, columns: int, rows: int) -> None:
    axes.vlines(range(columns + 1), 0, rows, color=GREY, linewidth=0.5)
    axes.hlines(range(rows + 1), 0, columns, color=GREY, linewidth=0.5)
    axes.set(aspect="equal", xlim=(-0.1, columns + 0.1), ylim=(-0.1, rows + 0.1))
    axes.set_axis_off()


def shade(axes: Axes, x: range, y: range, colour: str, label: str = "") -> None:
    axes.add_patch(Rectangle((x[0], y[0]), len(x), len(y), color=colour, lw=0, label=label))


def outline(axes: Axes, x: range, y: range, colour: str, label: str = "") -> None:
    axes.add_patch(
        Rectangle((x[0], y[0]), len(x), len(y), fill=False, ec=colour, lw=2, label=label, zorder=3)
    )


def add_legend(axes: Axes) -> None:
    axes.legend(loc="center left", bbox_to_anchor=(1.02, 0.5), frameon=False, labelspacing=0.9)


def patch() -> Figure:
    figure = Figure(figsize=(7, 3.2), layout="constrained")
    axes = figure.subplots()
    draw_mesh(axes, 4, 4)
    own, wide = range(1, 3), range(4)
    shade(axes, own, own, PALE_BLUE, "the patch: four cells")
    for side in range(1), range(3, 4):
        shade(axes, side, own, PALE_ORANGE, "" if side[0] else "its neighbours across a face")
        shade(axes, own, side, PALE_ORANGE)
    line = sorted({cell + node for cell in wide for node in LOBATTO})
    read = {(x, y) for x, y in product(line, line) if 1 <= x <= 3 or 1 <= y <= 3}
    unknowns = {(x, y) for x, y in read if 1 < x < 3 and 1 < y < 3}
    axes.plot(2, 2, "s", ms=11, mfc="none", color="black", label="its vertex")
    axes.plot(*zip(*unknowns), "o", ms=5, color=BLUE, label="its unknowns, which it changes")
    axes.plot(
        *zip(*read - unknowns),
        "o",
        ms=4,
        color=ORANGE,
        mfc="white",
        label="nodes that it only reads",
    )
    add_legend(axes)
    return figure


def colour_of(x: int, y: int) -> int:
    """Of the patch at this vertex, as in src/base/patches.h."""
    group = (x - 1) % 2 + 2 * ((y - 1) % 2)
    return 2 * group + ((x - 1) // 2 + (y - 1) // 2) % 2


def colours() -> Figure:
    figure = Figure(figsize=(9, 2.5), layout="constrained")
    panels = figure.subplots(1, 4)
    for group, axes in enumerate(panels):
        draw_mesh(axes, 8, 8)
        axes.set_title(f"group {group}", fontsize=11)
    for x, y in product(range(1, 8), repeat=2):
        colour = colour_of(x, y)
        axes, cells = panels[colour // 2], (range(x - 1, x + 1), range(y - 1, y + 1))
        fill = PALE_ORANGE if colour % 2 else PALE_BLUE
        shade(axes, *cells, fill)
        outline(axes, *cells, "#444444")
        axes.text(x, y, str(colour), ha="center", va="center", bbox={"fc": fill, "lw": 0, "pad": 1})
    return figure


def ghosts() -> Figure:
    figure = Figure(figsize=(8, 3.8), layout="constrained")
    axes = figure.subplots()
    draw_mesh(axes, 16, 14)
    x, y = range(3, 13), range(3, 11)

    def grown(below: int, above: int) -> list[range]:
        return [range(cells.start - below, cells.stop + above) for cells in (x, y)]

    layers = [
        (grown(2, 2), PALE_GREY, "ghosts that are only stored"),
        (grown(2, 1), PALE_ORANGE, "ghosts that exchanges keep current"),
        (grown(0, 0), "#8fbbdf", "the rim, which goes first"),
        (grown(-2, -2), "#e1edf8", "the core, done while messages travel"),
    ]
    for (along_x, along_y), colour, label in layers:
        shade(axes, along_x, along_y, colour, label)
    outline(axes, x, y, "black", "the rank's block")
    for corner, label in (0, "its lowest and its highest patch"), (-1, ""):
        i, j = x[corner], y[corner]
        outline(axes, range(i - 1, i + 1), range(j - 1, j + 1), ORANGE, label)
        arms = [i - 1.95, i + 1.95, np.nan, i, i], [j, j, np.nan, j - 1.95, j + 1.95]
        axes.plot(*arms, ":", color=ORANGE, lw=2, zorder=4, label=label and "how far these read")
    add_legend(axes)
    return figure


def rise_and_bulge() -> Figure:
    figure = Figure(figsize=(5, 2.4), layout="constrained")
    axes = figure.subplots()
    x, nodes = np.linspace(0, 1), np.array(LOBATTO)
    u = np.polynomial.Polynomial([0, 2.6, -2.4, 0.6])
    rise = u(1)
    axes.plot(x, u(x), color="black")
    axes.plot(nodes, u(nodes), "o", color="black", zorder=3)
    axes.plot([0, 1], [0, rise], "--", [0, 1], [0, 0], ":", color=GREY)
    axes.vlines(1, 0, rise, color=BLUE, lw=3)
    axes.vlines(nodes[1:-1], rise * nodes[1:-1], u(nodes[1:-1]), color=ORANGE, lw=3)
    axes.text(1.02, rise / 2, "rise", color=BLUE)
    axes.text(0.5, 0.58, "bulge", color=ORANGE, ha="center")
    axes.text(0.6, 0.36, "chord", color=GREY)
    axes.text(0.3, 0.77, "u")
    axes.set_xlim(-0.05, 1.15)
    axes.set_axis_off()
    return figure


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "docs/figures"
    for draw in patch, colours, ghosts, rise_and_bulge:
        draw().savefig(folder / f"{draw.__name__}.png", dpi=90, bbox_inches="tight")
