#!/usr/bin/env python3
"""Draws a 2D solution, and one of a plate's moments: plot.py RUN.h5 PICTURE.png"""

import sys

import h5py
from matplotlib.figure import Figure

figure = Figure(figsize=(10, 3), layout="constrained")
with h5py.File(sys.argv[1]) as run:
    x, y = run["mesh/x"][:], run["mesh/y"][:]
    names = [name for name in ("u", "moment_yy") if name in run["solution"]]
    for column, name in enumerate(names, 1):
        axes = figure.add_subplot(1, len(names), column, title=name, aspect="equal")
        values = run["solution"][name][:]  # NaN inside openings
        figure.colorbar(axes.contourf(x, y, values, levels=20, corner_mask=False), shrink=0.85)
figure.savefig(sys.argv[2], dpi=90)
