"""Lévy's series for a plate that is supported at x = 0 and x = a, with tension and a foundation.

Each term sin(kx) Y(y) solves an ODE whose decaying solutions are exp(-s y) for two roots s. They
are kept as pairs of coefficients of exp(-s1 y) and of its divided difference with exp(-s2 y), which
stay apart when the roots meet.
"""

from dataclasses import dataclass

import numpy as np

TERMS = 12000


@dataclass
class LevyPlate:
    size: tuple
    clamped: tuple  # at y = 0 and at y = b
    rigidity: float = 1
    tension: float = 0
    foundation: float = 0
    poisson_ratio: float = 0.3

    def __post_init__(self):
        self.k = np.arange(1, TERMS + 1) * np.pi / self.size[0]
        root = np.sqrt(complex(self.tension**2 - 4 * self.rigidity * self.foundation))
        self.s1 = np.sqrt(self.k**2 + (self.tension - root) / (2 * self.rigidity))
        self.s2 = np.sqrt(self.k**2 + (self.tension + root) / (2 * self.rigidity))
        self.gap = root / self.rigidity / (self.s1 + self.s2)

    def options(self):
        ends = ["clamped" if clamped else "supported" for clamped in self.clamped]
        return (
            f"--size {self.size[0]!r}x{self.size[1]!r} --rigidity {self.rigidity!r}"
            f" --boundary supported,ymin={ends[0]},ymax={ends[1]} --tension {self.tension!r}"
            f" --foundation {self.foundation!r} --poisson-ratio {self.poisson_ratio!r}"
        )

    def decay(self, pair, distance, order):
        """A derivative by the distance; order -1 is the integral that vanishes far away."""
        first, second = pair
        for _ in range(order):
            first, second = -self.s1 * first - second, -self.s2 * second
        if order < 0:
            second = -second / self.s2
            first = -(first + second) / self.s1
        divided = np.expm1(-self.gap * distance) / self.gap if self.gap[0] else -distance
        return np.exp(-self.s1 * distance) * (first + second * divided)

    def green(self, offset, order):
        """The response of an endless strip to a unit force; order -1 integrates from the force."""
        first = 1 / (2 * self.rigidity * self.s1 * self.s2 * (self.s1 + self.s2))
        pair = first, -self.s1 * first
        value = self.decay(pair, abs(offset), order)
        if order < 0:
            value = value - self.decay(pair, 0, order)
        return value * (1 if offset >= 0 else (-1) ** order)

    def from_edges(self, y, order):
        below = [self.decay(pair, y, order) for pair in ((1, 0), (0, 1))]
        above = [self.decay(pair, self.size[1] - y, order) for pair in ((1, 0), (0, 1))]
        return np.stack(below + [(-1) ** order * term for term in above], axis=-1)

    def respond(self, along_x, endless, point):
        held = [
            (y, order)
            for y, clamped in zip((0, self.size[1]), self.clamped)
            for order in (0, 1 if clamped else 2)
        ]
        matrix = np.stack([self.from_edges(*condition) for condition in held], axis=1)
        wanted = np.stack([endless(*condition) for condition in held], axis=1)
        weights = np.linalg.solve(matrix, -wanted[..., None])[..., 0]
        x, y = point
        profile = [
            (endless(y, order) + (weights * self.from_edges(y, order)).sum(-1)).real * along_x
            for order in range(3)
        ]
        sine, d, nu = np.sin(self.k * x), self.rigidity, self.poisson_ratio
        xx, yy = -(self.k**2 * profile[0]) @ sine, profile[2] @ sine
        xy = (self.k * profile[1]) @ np.cos(self.k * x)
        return np.array(
            [profile[0] @ sine, -d * (xx + nu * yy), -d * (yy + nu * xx), -d * (1 - nu) * xy]
        )

    def under_force(self, load, point):
        """u, Mxx, Myy and Mxy at the point, which must not have the y of the load (x, y, P)."""
        along_x = 2 / self.size[0] * load[2] * np.sin(self.k * load[0])
        return self.respond(along_x, lambda y, order: self.green(y - load[1], order), point)

    def under_patch(self, load, point):
        """The same for a pressure (x0, y0, x1, y1, q)."""
        x0, y0, x1, y1, q = load
        along_x = 2 * q / self.size[0] * (np.cos(self.k * x0) - np.cos(self.k * x1)) / self.k

        def endless(y, order):
            return self.green(y - y0, order - 1) - self.green(y - y1, order - 1)

        return self.respond(along_x, endless, point)
