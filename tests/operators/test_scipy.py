"""SciPy's solvers find known deflections and eigenvalues with our operators."""

import inspect
import math
import subprocess
import sys

import biharm
import numpy as np
import pytest
from biharm.operators import System
from program import Program
from scipy.sparse import linalg

CENTRE = 1.26531908748e-3
RELATIVE = "rtol" if "rtol" in inspect.signature(linalg.cg).parameters else "tol"


def by_cg(system):
    b = system.right_hand_side()
    u, info = linalg.cg(system.operator, b, M=system.cycle, maxiter=12, atol=0, **{RELATIVE: 1e-7})
    assert info == 0
    return system.field(u)


def test_cg_finds_the_clamped_plate():
    system = System(biharm.Solver(cells=(16, 16), degree=5, rigidity=4e9, size=(2, 2)), load=3)
    assert system.size == 79**2
    expected = CENTRE * 3 * 2**4 / 4e9
    assert by_cg(system).probe(1, 1) == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("foundation", [1e-6, 1e-14])
def test_cg_sinks_and_tilts_a_plate_on_a_very_soft_foundation(foundation):
    solver = biharm.Solver(cells=(8, 8), boundary="free", poisson_ratio=0.3, foundation=foundation)
    system = System(solver, point_load=(0.75, 0.5, 1))
    # The rounding of so large a deflection keeps the residual large, so that cannot end it.
    u, _ = linalg.cg(system.operator, system.right_hand_side(), M=system.cycle, maxiter=6, atol=0)
    x = np.array([0, 0.5, 1])
    rigid = (1 + 12 * 0.25 * (x - 0.5)) / foundation
    assert system.field(u).probe(x, 0.5) == pytest.approx(rigid, rel=1e-7)


def test_a_field_keeps_its_boundary_values_whatever_is_solved_between():
    solver = biharm.Solver(cells=(4, 4), boundary="supported", poisson_ratio=0)
    system = System(solver, load=0, value=lambda x, y: 1 + x * y)
    x, y = np.meshgrid(solver.x, solver.y)
    assert by_cg(system).u == pytest.approx(1 + x * y, rel=1e-5)
    system.inverse @ np.ones(system.size)
    field = system.field((1 + x * y)[system.unknowns])
    assert field.probe(0.1, 0.9, quantity="mxy") == pytest.approx(-1)
    solver.solve(load=1)
    assert field.u == pytest.approx(1 + x * y, rel=1e-13)


def test_lobpcg_finds_the_modes_of_a_supported_plate():
    system = System(biharm.Solver(cells=(6, 6), degree=6, boundary="supported"))
    start = np.random.default_rng(0).normal(size=(system.size, 3))
    values, _ = linalg.lobpcg(
        system.operator, start, system.mass, system.cycle, largest=False, tol=1e-2, maxiter=40
    )
    assert sorted(values) == pytest.approx([n * n * math.pi**4 for n in (2, 5, 5)], rel=1e-7)


@pytest.mark.parametrize(
    ("options", "matrix", "lowest"),
    [
        ({}, "mass", 1294.9339796),
        ({}, "stiffness", 52.344691168),  # the clamped plate buckles under this compression
        ({"equation": "poisson"}, "mass", 2 * math.pi**2),
    ],
)
def test_eigsh_finds_the_lowest_eigenvalue(options, matrix, lowest):
    system = System(biharm.Solver(cells=(10, 10), degree=6, tol=1e-11, **options))
    [value], _ = linalg.eigsh(
        system.operator,
        k=1,
        M=getattr(system, matrix),
        sigma=0,
        OPinv=system.inverse,
        v0=np.ones(system.size),
        ncv=8,
        tol=1e-9,
    )
    assert value == pytest.approx(lowest, rel=1e-7)


def test_products_leave_a_result_with_its_solver():
    solver = biharm.Solver(cells=(4, 4), poisson_ratio=0.3)
    result = solver.solve(load=1)
    moment = result.probe(0.5, 0.5, quantity="mxx")
    system = System(solver)
    system.cycle @ (system.operator @ np.ones(system.size))
    assert result.probe(0.5, 0.5, quantity="mxx") == moment


def test_mistakes_raise():
    solver = biharm.Solver(cells=(4, 4), support=(0.5, 0.5))
    system = System(solver)
    ones = np.ones(system.size)
    with pytest.raises(biharm.InputError, match="supports"):
        system.operator @ ones
    with pytest.raises(biharm.InputError, match="NaN"):
        system.mass @ (ones * np.nan)
    with pytest.raises(biharm.InputError, match="225 unknowns"):
        system.field(np.ones(solver.shape))
    solver.close()
    with pytest.raises(biharm.ClosedError):
        system.mass @ ones


def test_only_this_module_needs_scipy():
    code = "import sys; sys.modules['scipy'] = None; import biharm; import biharm.operators"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "ImportError: biharm.operators needs SciPy" in result.stderr


@pytest.mark.long
def test_several_ranks_are_refused(tmp_path):
    code = "import biharm, biharm.operators as o; o.System(biharm.Solver(cells=(8, 8)))"
    result = Program(sys.executable, tmp_path).run(f"-c '{code}'", ranks=2)
    assert "work on one rank" in result.stderr
