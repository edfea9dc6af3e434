"""One set-up for many solves, and what becomes of earlier results."""

import ctypes
import gc
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import biharm
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::biharm.BiharmWarning")

PLATE = {"cells": (6, 4), "poisson_ratio": 0.3, "threads": 1}


def test_each_solve_forgets_the_last_and_keeps_the_defaults():
    solver = biharm.Solver(**PLATE, point_load=(0.3, 0.3, 1))
    solver.solve(load=5, value="x*y", slope=1)
    for data in ({}, {"load": 2}, {"point_load": None}):
        expected = biharm.solve(**PLATE, **{"point_load": (0.3, 0.3, 1), **data})
        np.testing.assert_array_equal(solver.solve(**data).u, expected.u)


def test_failures_leave_the_solver_usable():
    solver = biharm.Solver(**PLATE)
    first = solver.solve()
    for data, kind, words in [
        ({"degree": 3}, TypeError, "`degree` is part of the set-up"),
        ({"load": "1/0"}, ValueError, "load"),
        ({"probe": (2, 2)}, ValueError, "outside"),
        ({"load": lambda x, y: 1 // 0}, ZeroDivisionError, "zero"),
        ({"load": lambda x, y: solver.solve()}, biharm.RunError, "that is calling it"),
        ({"load": lambda x, y: solver.close()}, biharm.RunError, "that is calling it"),
    ]:
        with pytest.raises(kind, match=words):
            solver.solve(**data)
        np.testing.assert_array_equal(solver.solve().u, first.u)


@pytest.mark.parametrize(
    "plate",
    [
        {**PLATE, "opening": (0.5, 0.25, 1, 0.5), "refine_at": (0.2, 0.2, 2)},
        {"equation": "poisson", "cells": (4, 2), "degree": 2},
        {"cells": (2, 3, 4), "degree": 2, "size": (1, 2, 3), "origin": (5, 6, -7)},
    ],
)
def test_a_deflection_outlives_its_solve(plate):
    counts = (9, 5, 4)[: len(plate["cells"])]
    reference = biharm.solve(**plate, load="x")
    expected = reference.on_grid(counts, registration="node")
    with biharm.Solver(**plate) as solver:
        replaced = solver.solve(load="x")
        solver.solve(load=7)
        closed = solver.solve(load="x")
    for result in (replaced, closed, pickle.loads(pickle.dumps(reference))):
        np.testing.assert_array_equal(result.u, reference.u)
        np.testing.assert_allclose(
            result.on_grid(counts, registration="node"), expected, atol=1e-14
        )
        point = [along[1] for along in result.grid_points(counts)]
        assert result.probe(*point) == pytest.approx(reference.probe(*point), rel=1e-12)
        with pytest.raises(biharm.InputError, match="outside the box"):
            result.probe(*np.add(point, 9))


def test_what_needs_the_solver_fails_clearly():
    solver = biharm.Solver(**PLATE)
    reported, unread = solver.solve(probe=(0.5, 0.5)), solver.solve()
    solver.close()
    solver.close()
    assert reported.probes[0]["value"] == pytest.approx(unread.probe(0.5, 0.5), rel=1e-12)
    for read in (
        lambda: unread.report,
        lambda: unread.probe(0.5, 0.5, quantity="mxx"),
        lambda: unread.mesh_error(0.5, 0.5),
        solver.solve,
    ):
        with pytest.raises(biharm.ClosedError):
            read()


def test_a_result_can_be_the_next_load():
    solver = biharm.Solver(**PLATE)
    first = solver.solve()
    by_function = solver.solve(load=biharm.smooth(first.probe))
    np.testing.assert_allclose(by_function.u, solver.solve(nodal_load=first).u, atol=1e-13)


def test_a_repeated_solve_warns_of_its_data_at_once_and_of_the_mesh_with_its_report():
    solver = biharm.Solver(cells=(2, 2))
    with pytest.warns(biharm.BiharmWarning, match="too coarse"):
        solver.solve()
    with pytest.warns(biharm.BiharmWarning, match="of `patch_load=.* is outside the box"):
        result = solver.solve(patch_load=(0, 0, 2, 1, 1))
    with pytest.warns(biharm.BiharmWarning, match="too coarse") as caught:
        assert result.report["warnings"] == result.warnings
    assert (len(caught), len(result.warnings)) == (1, 2)


def test_threads_may_share_a_solver_or_have_their_own(command):
    shared = biharm.Solver(**PLATE)
    unit = shared.solve(load="x")

    def solve(factor):
        if factor % 4 == 0:
            result = biharm.solve(**PLATE, load=f"{factor}*x", output=f"{factor}.h5")
        else:
            result = shared.solve(load=biharm.smooth(lambda x, y: factor * x))
        return result.probe(0.4, 0.4) / factor, result.u / factor

    with ThreadPoolExecutor(4) as pool:
        for value, u in pool.map(solve, range(1, 41)):
            assert value == pytest.approx(unit.probe(0.4, 0.4), rel=1e-7)
            np.testing.assert_allclose(u, unit.u, atol=1e-10)


def bytes_from_malloc():
    class Totals(ctypes.Structure):
        _fields_ = (
            ("before", ctypes.c_int * 7),
            ("in_use", ctypes.c_int),
            ("after", ctypes.c_int * 2),
        )

    mallinfo = ctypes.CDLL(None).mallinfo
    mallinfo.restype = Totals
    return mallinfo().in_use


def test_nothing_piles_up(command):
    np.save("load.npy", np.ones((2, 2)))
    solver = biharm.Solver(cells=(2, 2), degree=2)

    def resources_after(rounds):
        for _ in range(rounds):
            solver.solve(load_grid="load.npy", value="x", probe=(0.5, 0.5))
            biharm.solve(cells=(2, 2), degree=2, threads=2, load_grid="load.npy")
            with pytest.raises(biharm.InputError):
                biharm.solve(cells=(2, 2), load="x", probe=(2, 2))
        gc.collect()
        counts = [len(list(Path("/proc/self", kind).iterdir())) for kind in ("fd", "task")]
        return counts, bytes_from_malloc()

    counts, used = resources_after(20)
    later_counts, later_used = resources_after(100)
    assert later_counts == counts
    assert later_used - used < 20_000
