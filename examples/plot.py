#!/usr/bin/env python3
"""Draws a 2D solution, and a plate's bending moments: plot.py RUN.h5 PICTURE.png"""

import sys

import h5py
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

with h5py.File(sys.argv[1]) as run:
    x, y = run["mesh/x"][:], run["mesh/y"][:]
    names = [name for name in ("u", "moment_xx", "moment_yy") if name in run["solution"]]
    fields = {name: run["solution"][name][:] for name in names}  # NaN inside openings

# Moments can be infinite at a point, where nodes may crowd. So even samples set their colours.
rows, columns = (np.searchsorted(c, np.linspace(c[0], c[-1], 200)) for c in (y, x))

figure = Figure(figsize=(3.8 * len(fields), 3.2), layout="constrained")
for column, (name, values) in enumerate(fields.items(), 1):
    axes = figure.add_subplot(1, len(fields), column, title=name, aspect="equal")
    style: dict[str, object] = {"levels": 20}
    if name != "u":
        limit = np.nanpercentile(abs(values[np.ix_(rows, columns)]), 99.5) or 1
        levels = MaxNLocator(20, symmetric=True).tick_values(-limit, limit)
        style = {"levels": levels, "cmap": "RdBu_r", "extend": "both"}
    contours = axes.contourf(x, y, values, corner_mask=False, **style)
    bar = figure.colorbar(contours, location="bottom", ticks=MaxNLocator(4), shrink=0.9)
    bar.formatter.set_powerlimits((-2, 4))
figure.savefig(sys.argv[2], dpi=90, bbox_inches="tight")
