#!/usr/bin/env python3
"""Writes synthetic maps of elastic thickness and of load to maps.h5: make_maps.py [PIXELS]"""

import sys

import h5py
import numpy as np

SIDE = 2000e3  # metres, like all lengths here
GRAVITY, ICE, BASALT = 9.8, 917, 2800

pixels = int(sys.argv[1]) if len(sys.argv) > 1 else 500
centres = (np.arange(pixels) + 0.5) * SIDE / pixels
x, y = np.meshgrid(centres / SIDE, centres / SIDE)

# A thick craton in the west, and thin ocean floor beyond a winding margin.
margin = 0.5 + 0.08 * np.sin(7 * y)
thickness = 27e3 - 15e3 * np.tanh((x - margin) / 0.08) + 2e3 * np.sin(9 * x) * np.cos(11 * y)

# An ice cap across the margin, and a chain of volcanoes.
load = GRAVITY * ICE * 2500 * np.maximum(1 - np.hypot(x - 0.42, y - 0.6) ** 2 / 0.2**2, 0) ** 2
for n in range(5):
    distance = np.hypot(x - 0.58 - 0.06 * n, y - 0.2 - 0.04 * n)
    load += GRAVITY * BASALT * (1500 + 400 * n) * np.exp(-((distance / 0.018) ** 2))

with h5py.File("maps.h5", "w") as maps:
    maps.update(x=centres, y=centres, thickness=thickness, load=load)
