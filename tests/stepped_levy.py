"""Lévy's series for the unit square whose rigidity steps along y, supported at x = 0 and x = 1.

Each term sin(kx) Y(y) solves D (Y'''' - 2 k² Y'' + k⁴ Y) = q on each strip. The deflection, the
slope, the moment and Kirchhoff's shear are continuous across a step.
"""

import numpy as np

VALUE, SLOPE, MOMENT, SHEAR = range(4)
HELD = {"clamped": (VALUE, SLOPE), "supported": (VALUE, MOMENT), "free": (MOMENT, SHEAR)}


def states(k, y, ends, rigidity, nu):
    """Those four by row, over k's powers, for a strip's four decaying solutions and the load 1."""
    order = np.arange(4)
    columns = []
    for sign, distance in ((-1, k * (y - ends[0])), (1, k * (ends[1] - y))):
        decay = sign**order * np.exp(-distance)
        columns += [decay, decay * (distance - order)]
    y0, y1, y2, y3 = np.stack([*columns, (order == 0) / (rigidity * k**4)], axis=1)
    return np.stack([y0, y1, rigidity * (y2 - nu * y0), rigidity * (y3 - (2 - nu) * y1)])


def deflection(point, lines, rigidities, edges, nu=0.3, terms=400):
    """Under the load 1, with rigidities[n] between lines[n] and lines[n + 1]."""
    strips = len(rigidities)

    def on_strip(n, k, y):
        own = states(k, y, lines[n : n + 2], rigidities[n], nu)
        rows = np.zeros((4, 4 * strips + 1))
        rows[:, 4 * n : 4 * n + 4], rows[:, -1] = own[:, :4], own[:, 4]
        return rows

    total = 0
    for k in np.arange(1, 2 * terms, 2) * np.pi:
        system = np.vstack(
            [on_strip(0, k, 0)[list(HELD[edges[0]])]]
            + [on_strip(n - 1, k, lines[n]) - on_strip(n, k, lines[n]) for n in range(1, strips)]
            + [on_strip(strips - 1, k, 1)[list(HELD[edges[1]])]]
        )
        weights = np.append(np.linalg.solve(system[:, :-1], -system[:, -1]), 1)
        strip = np.searchsorted(lines[1:-1], point[1])
        total += 4 / k * np.sin(k * point[0]) * on_strip(strip, k, point[1])[VALUE] @ weights
    return total
