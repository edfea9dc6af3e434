"""Two phases separate by the Cahn-Hilliard equation du/dt = Δ(u³ - u - Δu) on a periodic square.

    python3 cahn_hilliard.py picture.png

A step takes the linear terms at the new time and u³ - u at the old one. It also adds S Δ of the
change d, which keeps long steps stable:

    (Δ² - S Δ + 1/dt) d = Δ(u³ - u - Δu)

On the left is a plate under the tension S on the foundation 1/dt, the same at every step.
"""

from __future__ import annotations

import argparse

import biharm
import numpy as np
from biharm.operators import System
from biharm.options import Array

STABILIZER = 2.0  # S: the greatest slope of u³ - u between the phases, -1 and 1


class Mixture:
    """Its states are vectors of the system's unknowns."""

    def __init__(self, side: float, cells: int, dt: float) -> None:
        self.side, self.dt = side, dt
        self.solver = biharm.Solver(
            size=(side, side),
            cells=(cells, cells),
            boundary="periodic",
            tension=STABILIZER,
            foundation=1 / dt,
            tol=1e-11,
        )
        self.system = System(self.solver)
        self.areas = self.system.mass @ np.ones(self.system.size)  # that belong to the nodes

    def step(self, u: Array) -> Array:
        system = self.system
        # The matrix is A = B + S K + M / dt, where B stands for Δ², and K for -Δ.
        bending = (
            system.operator @ u - STABILIZER * (system.stiffness @ u) - system.mass @ u / self.dt
        )
        return u - system.inverse @ (system.stiffness @ (u**3 - u) + bending)

    def mean(self, u: Array) -> float:
        """The mass per area, which the equation conserves."""
        return float(self.areas @ u) / self.side**2

    def energy(self, u: Array) -> float:
        """The mean of (u² - 1)² / 4 + |grad u|² / 2, which can only fall."""
        of_phases = self.areas @ (u**2 - 1) ** 2 / 4
        return float(of_phases + u @ (self.system.stiffness @ u) / 2) / self.side**2


def draw(pictures: dict[float, Array], path: str) -> None:
    import matplotlib.pyplot as plt

    figure, row = plt.subplots(1, len(pictures), figsize=(9, 2.3), layout="constrained")
    for axes, (time, picture) in zip(row, pictures.items()):
        image = axes.imshow(picture, origin="lower", cmap="RdBu_r", vmin=-1, vmax=1)
        axes.set(title=f"t = {time:g}", xticks=[], yticks=[])
    figure.colorbar(image, ax=row, label="u", ticks=[-1, 0, 1], shrink=0.9)
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description="Separates two phases, and draws them.")
    parser.add_argument("picture", help="the file to draw into")
    parser.add_argument("--cells", type=int, default=32, help="per direction, each 2.5 wide")
    parser.add_argument("--steps", type=int, default=800, help="of the length 1; at least 16")
    options = parser.parse_args()
    if options.steps < 16:
        parser.error("take at least 16 steps")

    mixture = Mixture(2.5 * options.cells, options.cells, dt=1)
    u = 0.1 + np.random.default_rng(1).uniform(-0.2, 0.2, mixture.system.size)
    first_mean, pictures = mixture.mean(u), {}
    print("  time    energy  change of mass")
    for step in range(1, options.steps + 1):
        u = mixture.step(u)
        if step in (options.steps // n for n in (16, 8, 3, 1)):
            time = step * mixture.dt
            print(f"{time:6g} {mixture.energy(u):9.6f} {mixture.mean(u) / first_mean - 1:15.1e}")
            pictures[time] = mixture.system.field(u).on_grid((160, 160))
    draw(pictures, options.picture)


if __name__ == "__main__":
    main()
