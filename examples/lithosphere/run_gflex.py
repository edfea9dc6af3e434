#!/usr/bin/env python3
"""Solves flexure.ini's problem with gFlex's finite differences, from maps.h5 to gflex.npy."""

import gflex
import h5py
import numpy as np

plate = gflex.F2D()
plate.Quiet = True
plate.Method, plate.PlateSolutionType, plate.Solver = "FD", "vWC1994", "direct"
plate.E, plate.nu = 65e9, 0.25
plate.g, plate.rho_m, plate.rho_fill = 9.8, 3300.0, 0.0
plate.BC_W = plate.BC_E = plate.BC_S = plate.BC_N = "0Moment0Shear"
with h5py.File("maps.h5") as maps:
    plate.Te, plate.qs = maps["thickness"][:], maps["load"][:]
    plate.dx = plate.dy = maps["x"][1] - maps["x"][0]
plate.initialize()
plate.run()
np.save("gflex.npy", -plate.w)
