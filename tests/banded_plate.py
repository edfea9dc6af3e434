"""Lévy's solution for a unit square whose rigidity and foundation depend on y alone.

The plate is supported at x = 0 and x = 1, clamped at y = 0 and free at y = 1, and the load is
sin(pi x). So u = Y(y) sin(pi x). The deflection, its slope, the moment Myy and the effective shear
are continuous across steps; they solve an ODE of first order, here by Runge and Kutta's method.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

K, NU, STEPS = np.pi, 0.3, 300
OPTIONS = f"--boundary supported,ymin=clamped,ymax=free --poisson-ratio {NU} --load 'sin(pi*x)'"
DEFLECTION, SLOPE, MOMENT, SHEAR, BEDDED, ONE = np.eye(6)


@dataclass
class BandedPlate:
    rigidity: Callable
    foundation: Callable = lambda _: 0
    steps_at: tuple = ()

    def __post_init__(self):
        at_tip = self.propagator(1)[2:4]
        unknowns = np.linalg.solve(at_tip[:, 2:4], -at_tip[:, 5])
        self.start = unknowns @ [MOMENT, SHEAR] + ONE

    def bending(self, y):
        """The curvature along y and Mxx, as multiples of the state."""
        curvature = NU * K**2 * DEFLECTION - MOMENT / self.rigidity(y)
        return curvature, self.rigidity(y) * (K**2 * DEFLECTION - NU * curvature)

    def system(self, y):
        curvature, moment_xx = self.bending(y)
        twist = 2 * self.rigidity(y) * (1 - NU) * K**2 * SLOPE
        bedding = self.foundation(y) * DEFLECTION
        shear = K**2 * moment_xx + bedding - ONE
        return np.array([SLOPE, curvature, SHEAR - twist, shear, bedding, 0 * ONE])

    def propagator(self, y):
        ends, result = [0, *(step for step in self.steps_at if step < y), y], np.eye(6)
        for lower, upper in zip(ends, ends[1:]):
            h = (upper - lower) / STEPS
            places = np.linspace(lower + 1e-14, upper - 1e-14, 2 * STEPS + 1)
            systems = [self.system(place) for place in places]
            for before, middle, after in zip(systems[::2], systems[1::2], systems[2::2]):
                first = before @ result
                second = middle @ (result + h / 2 * first)
                third = middle @ (result + h / 2 * second)
                fourth = after @ (result + h * third)
                result = result + h / 6 * (first + 2 * second + 2 * third + fourth)
        return result

    def at(self, x, y):
        """u, Mxx, Myy, Mxy, Qx and Qy, at a point that is not on a step."""
        state = self.propagator(y) @ self.start
        deflection, slope, moment_yy, shear = state[:4]
        curvature, moment_xx = (row @ state for row in self.bending(y))
        rigidity, delta = self.rigidity(y), 1e-10
        gradient = (self.rigidity(y + delta) - self.rigidity(y - delta)) / (2 * delta)
        moment_xy = -(1 - NU) * K * rigidity * slope
        shear_x = K * moment_xx - (1 - NU) * K * (gradient * slope + rigidity * curvature)
        sine, cosine = np.sin(K * x), np.cos(K * x)
        along_y = [deflection, moment_xx, moment_yy, moment_xy, shear_x, shear + K * moment_xy]
        return np.array(along_y) * [sine, sine, sine, cosine, cosine, sine]

    def foundation_reaction(self):
        return BEDDED @ self.propagator(1) @ self.start * 2 / K
