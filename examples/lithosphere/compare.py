#!/usr/bin/env python3
"""Times biharm and gFlex on maps.h5, and draws the results: compare.py BIHARM [PICTURE.png]"""

import os
import resource
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
from matplotlib.figure import Figure

HERE = Path(__file__).parent
ONE_CORE = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def processor_seconds(*command: str) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, env=ONE_CORE, stdout=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


config = str(HERE / "flexure.ini")
ours = processor_seconds(sys.argv[1], "solve", "--config", config, "--threads", "1", "--quiet")
theirs = processor_seconds(sys.executable, str(HERE / "run_gflex.py"))
deflection = np.load("deflection.npy")
percent = 100 * (deflection - np.load("gflex.npy")) / abs(deflection).max()
print(f"biharm {ours:.2f} s, gFlex {theirs:.2f} s: {theirs / ours:.1f} times as fast")
print(f"They differ by at most {abs(percent).max():.3f}% of the largest deflection.")

if len(sys.argv) > 2:
    with h5py.File("maps.h5") as maps:
        thickness, side = maps["thickness"][:] / 1e3, (maps["x"][0] + maps["x"][-1]) / 1e3
    panels = {
        "elastic thickness, km": thickness,
        "deflection, m": deflection,
        "difference from gFlex, %": percent,
    }
    figure = Figure(figsize=(11, 3), layout="constrained")
    for column, (title, values) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(1, 3, column, title=title, xlabel="km", aspect="equal")
        figure.colorbar(axes.contourf(values, levels=14, extent=(0, side, 0, side)))
    figure.savefig(sys.argv[2], dpi=80)
