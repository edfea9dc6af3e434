"""Exceptions carry the library's message, and name keywords as they were typed."""

import inspect
import traceback
import typing

import biharm
import numpy as np
import pytest
from biharm import _table, options

pytestmark = pytest.mark.filterwarnings("ignore::biharm.BiharmWarning")


@pytest.mark.parametrize(
    ("keywords", "kind", "words"),
    [
        ({"poison_ratio": 0.3}, TypeError, "did you mean `poisson_ratio`"),
        ({"json": True}, TypeError, "no keyword `json`"),
        ({"degree": 9}, ValueError, "degree"),
        ({"degree": True}, TypeError, "`degree` takes real numbers"),
        ({"degree": 2.5}, ValueError, "`degree` takes a whole number"),
        ({"load": np.nan}, ValueError, "`load` takes finite numbers"),
        ({"load": "x +* y"}, ValueError, "`load`, at character"),
        ({"load": "1\0+x"}, ValueError, "null character"),
        ({"restart": 3}, ValueError, '`restart` applies to GMRES; add `solver="gmres"`'),
        ({"no_solution": True}, ValueError, '`no_solution` .* add `output="FILE.h5"`'),
        ({"thickness": np.ones((2, 2))}, ValueError, "`thickness` needs Young's .* `young`$"),
        ({"load": [[1]], "load_grid": "a.npy"}, ValueError, "`load` and `load_grid` both"),
        ({"nodal_load": [[1]], "accuracy": 0.1}, ValueError, "`nodal_load` is for one mesh"),
        ({"load_grid": "a--load.npy"}, ValueError, "cannot read 'a--load.npy'"),
        ({"value": np.ones((2, 2))}, TypeError, "`value` takes a number, a formula or a function"),
        ({"point_load": (2, 0, 1)}, ValueError, "`point_load` with x = 2 is outside"),
        ({"comm": 0}, TypeError, "mpi4py communicator"),
        ({"cells": (60000, 60000), "backend": "cpu"}, MemoryError, "memory"),
    ],
)
def test_refusals(keywords, kind, words):
    with pytest.raises(kind, match=words) as caught:
        biharm.solve(**{"cells": (4, 4), **keywords})
    assert isinstance(caught.value, biharm.Error)


@pytest.mark.parametrize(
    ("call", "keywords"),
    [
        (biharm.solve, {"max_iterations": 1, "tol": 1e-13}),
        (biharm.solve, {"accuracy": 1e-9, "most_dofs": 2000}),
        (biharm.modes, {"max_iterations": 1}),
        (lambda **keywords: biharm.Solver(**keywords).solve(), {"max_iterations": 1, "tol": 1e-13}),
    ],
)
def test_an_unconverged_solve_is_no_result(call, keywords):
    with pytest.raises(biharm.NotConvergedError, match=r"not converged|is missed") as caught:
        call(cells=(4, 4), **keywords)
    assert not caught.value.result.converged
    assert np.abs(caught.value.result.u).max() > 0


class MineError(Exception):
    pass


@pytest.mark.parametrize("kind", [MineError, KeyboardInterrupt, SystemExit])
@pytest.mark.parametrize("keyword", ["load", "value", "exact", "rigidity"])
def test_a_functions_exception_comes_back_as_itself(command, keyword, kind):
    mine, calls = kind("mine"), []

    def faulty(x, y):
        calls.append(x)
        raise mine

    with pytest.raises(kind) as caught:
        biharm.solve(cells=(4, 4), poisson_ratio=0.3, output="u.h5", **{keyword: faulty})
    assert caught.value is mine
    assert traceback.extract_tb(mine.__traceback__)[-1].name == "faulty"
    assert (len(calls), command.files()) == (1, [])


def test_an_exception_on_a_later_mesh_ends_a_refinement():
    shapes = set()

    def load(x, y):
        shapes.add(x.shape)
        if len(shapes) > 1:
            raise MineError
        return 1

    with pytest.raises(MineError):
        biharm.solve(cells=(2, 2), accuracy=1e-7, load=biharm.smooth(load))


@pytest.mark.parametrize(
    ("command", "hints"),
    [
        ("solve", options.SolveOptions),
        ("modes", options.ModesOptions),
        ("buckle", options.BuckleOptions),
    ],
)
def test_hints_and_docstrings_follow_the_programs_table(command, hints):
    table = _table.options_of(command)
    assert hints.__annotations__.keys() == table.keys()
    for keyword, option in table.items():
        assert f"\n{keyword}" in inspect.getdoc(getattr(biharm, command))
        if option.form == "choice":
            hint = hints.__annotations__[keyword].__forward_arg__.removesuffix(" | None")
            assert typing.get_args(eval(hint, vars(options))) == tuple(option.argument.split("|"))


def test_hints_of_the_solver():
    table = _table.options_of("solve")
    assert set(options.DataOptions.__annotations__) == {k for k in table if table[k].per_solve}
    assert table.keys() - options.SolverOptions.__annotations__.keys() == {"accuracy", "most_dofs"}
