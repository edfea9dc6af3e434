"""Numbers, functions and arrays as data, against known solutions."""

import biharm
import numpy as np
import pytest
from numpy import pi, sin

pytestmark = pytest.mark.filterwarnings("ignore::biharm.BiharmWarning")

SMALL = {"cells": (4, 4), "degree": 3}


@pytest.mark.parametrize("declare", [lambda function: function, biharm.smooth])
def test_a_function_as_the_load(declare):
    def exact(x, y):
        return sin(pi * x / 2) * sin(pi * y)

    load = declare(lambda x, y: (1.25 * pi**2) ** 2 * exact(x, y))
    result = biharm.solve(size=(2, 1), cells=(64, 48), boundary="supported", load=load, exact=exact)
    np.testing.assert_allclose(result.u, exact(result.x, result.y[:, None]), atol=1e-7)
    assert 0 < result.report["error_l2"] < 1e-7


def test_boundary_functions_get_the_normal_in_3d():
    def exact(x, y, z):
        return x**2 * y + 2 * z * x

    def slope(x, y, z, nx, ny, nz):
        return (2 * x * y + 2 * z) * nx + x**2 * ny + 2 * x * nz

    result = biharm.solve(
        cells=(2, 3, 4), degree=3, load=0, value=biharm.smooth(exact), slope=biharm.smooth(slope)
    )
    assert result.probe(0.3, 0.6, 0.2) == pytest.approx(exact(0.3, 0.6, 0.2), rel=1e-7)
    assert result.on_grid((2, 3, 5)).shape == (5, 3, 2)
    assert result.u.shape == (len(result.z), len(result.y), len(result.x))


def test_a_function_as_a_coefficient_is_its_formula():
    plate = {**SMALL, "poisson_ratio": 0.3}
    ours = biharm.solve(**plate, rigidity=lambda x, y: 1 + 3 * (x > 0.3) + y, foundation=np.hypot)
    formula = biharm.solve(**plate, rigidity="1 + 3*(x > 0.3) + y", foundation="hypot(x, y)")
    np.testing.assert_allclose(ours.u, formula.u, atol=1e-12)


def test_a_function_may_return_a_scalar_and_change_its_arguments():
    def load(x, y):
        x += 1
        return 3

    assert biharm.solve(**SMALL, load=biharm.smooth(load)).total_force == pytest.approx(3)


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda x, y: x[0], "has the shape"),
        (lambda x, y: None, "not NoneType"),
        (lambda x, y: 1j * x, "not complex128"),
        (lambda x, y: np.nan * x, "load"),
    ],
)
def test_a_function_that_returns_nonsense(function, words):
    with pytest.raises(biharm.InputError, match=words):
        biharm.solve(**SMALL, load=function)


GRID = np.arange(12.0).reshape(3, 4)


@pytest.mark.parametrize(
    "array",
    [
        GRID.astype(np.float16),
        GRID.astype(">f4"),
        GRID.astype(np.uint8),
        GRID.astype(np.longdouble),
        np.asfortranarray(GRID),
        np.repeat(GRID[::-1], 2, axis=1)[::-1, ::2],
        np.frombuffer(b"0" + GRID.tobytes(), offset=1).reshape(3, 4),
        np.ma.array(GRID),
        GRID[None],
        GRID.tolist(),
    ],
)
def test_arrays_of_any_type_and_layout(array):
    pixels = [(i / 4, j / 3, (i + 1) / 4, (j + 1) / 3, GRID[j, i]) for j, i in np.ndindex(3, 4)]
    expected = biharm.solve(**SMALL, patch_load=pixels).u
    np.testing.assert_allclose(biharm.solve(**SMALL, load=array).u, expected, atol=1e-11)


@pytest.mark.parametrize(
    ("array", "words"),
    [
        (np.ones(4), r"`load` has the shape \(4,\)"),
        (np.ones((0, 4)), "has the shape"),
        (np.ones((2, 3, 4)), "load array"),
        (GRID + 0j, "real numbers"),
        ([[1, 2], [3]], "`load`"),
        (np.ma.masked_equal(GRID, 6), r"NaN at .* index \[1, 2\]"),
        (type("Labelled", (), {"coords": {"x": [0, 1]}})(), "has coordinates"),
    ],
)
def test_bad_arrays(array, words):
    with pytest.raises(biharm.InputError, match=words):
        biharm.solve(**SMALL, load=array)


def test_nodal_load_and_initial():
    solver = biharm.Solver(cells=(4, 3), degree=3, tol=1e-10)
    expected = solver.solve(load="x^2*y")
    result = solver.solve(nodal_load=np.asfortranarray(solver.x**2 * solver.y[:, None]))
    np.testing.assert_allclose(result.u, expected.u, atol=1e-13)
    assert solver.solve(load="x^2*y", initial=result).iterations < expected.iterations
    with pytest.raises(biharm.InputError, match=r"`nodal_load` has the shape \(13, 10\)"):
        solver.solve(nodal_load=result.u.T)


@pytest.mark.parametrize("nothing", [[], np.empty((0, 3))])
def test_an_empty_list_of_loads_is_no_load(nothing, tmp_path):
    assert not biharm.solve(point_load=nothing, **SMALL).u.any()
    with biharm.Solver(**SMALL) as solver:
        assert solver.solve(point_load=nothing).total_force == 0
        assert solver.solve(point_load=nothing, load=[[2]]).total_force == pytest.approx(2)
        assert solver.solve().total_force == pytest.approx(1)
    (tmp_path / "plate.ini").write_text("degree = 3\n")
    with pytest.raises(biharm.InputError, match="`point_load` is empty"):
        biharm.solve(point_load=nothing, config=tmp_path / "plate.ini")
