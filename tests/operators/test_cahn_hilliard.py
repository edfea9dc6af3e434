"""The example's time steps have the properties of the Cahn-Hilliard equation."""

import math
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from program import Program

EXAMPLE = Path(__file__).parents[2] / "examples" / "cahn_hilliard" / "cahn_hilliard.py"
Mixture = runpy.run_path(str(EXAMPLE))["Mixture"]


def test_the_phases_separate_with_constant_mass_and_falling_energy():
    mixture = Mixture(side=20, cells=8, dt=1)
    states = [0.1 + np.random.default_rng(0).uniform(-0.2, 0.2, mixture.system.size)]
    for _ in range(100):
        states.append(mixture.step(states[-1]))
    assert np.all(np.diff([mixture.energy(u) for u in states]) < 0)
    assert (states[-1].min(), states[-1].max()) == pytest.approx((-1, 1), abs=0.1)

    # Gauss's rule on each cell, which is exact, and does without the mass matrix.
    points, weights = np.polynomial.legendre.leggauss(3)
    x = 2.5 * (np.arange(8)[:, None] + (points + 1) / 2).ravel()
    weights = np.tile(weights, 8)
    masses = [weights @ mixture.system.field(u).sample(x, x) @ weights for u in states[::10]]
    assert masses == pytest.approx([masses[0]] * 11, rel=1e-10, abs=0)


@pytest.mark.parametrize("waves", [(2, 1), (3, 3)], ids=["growing", "decaying"])
def test_a_small_wave_follows_linear_theory(waves):
    mean, steps = 0.2, 5
    mixture = Mixture(side=20, cells=16, dt=1e-4)
    kx, ky = (2 * math.pi * n / mixture.side for n in waves)
    x, y = np.meshgrid(mixture.solver.x, mixture.solver.y)
    wave = np.cos(kx * x + ky * y)[mixture.system.unknowns]
    u = mean + 1e-4 * wave
    for _ in range(steps):
        u = mixture.step(u)
    weighted = mixture.system.mass @ wave
    growth = (u - mean) @ weighted / (1e-4 * wave @ weighted)
    kk = kx**2 + ky**2
    expected = kk * (1 - 3 * mean**2 - kk)
    assert math.log(growth) / (steps * mixture.dt) == pytest.approx(expected, rel=2e-3)


@pytest.mark.long
def test_the_script_conserves_mass_and_draws(tmp_path):
    result = Program(sys.executable, tmp_path).run(f"'{EXAMPLE}' phases.png")
    assert (result.returncode, result.stderr) == (0, "")
    times, energies, changes = np.loadtxt(result.stdout.splitlines()[1:]).T
    assert times[-1] == 800
    assert np.all(np.diff(energies) < 0)
    assert np.all(abs(changes) < 1e-10)
    assert (tmp_path / "phases.png").read_bytes().startswith(b"\x89PNG")
