"""MPI, signals and the interpreter's lock, each in fresh processes."""

import sys

import biharm
import pytest

CENTRE = "round(biharm.solve(cells=(8, 8)).probe(0.5, 0.5), 7)"
CLAMPED_SQUARE = "0.0012653"

# Without a check in the loop, these would run for many minutes.
ENDLESS = "cells=(96, 96), omega=0.001, start='zero', max_iterations=10**6, threads=1"
INTERRUPT = """
import os, signal, threading, time
import biharm

def assert_interrupted(call, here=True):
    # The timer needs the interpreter's lock to send the signal.
    if here:
        threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        call()
    except KeyboardInterrupt:
        return
    raise AssertionError("it ran to its end")

signal.signal(signal.SIGINT, signal.default_int_handler)
"""


def test_it_leaves_the_process_as_it_was(run_script):
    output = run_script(f"""
        import subprocess, sys
        import biharm

        def caught_signals():
            mask = open("/proc/self/status").read().split("SigCgt:")[1].split()[0]
            return int(mask, 16) & sum(1 << number - 1 for number in (1, 2, 15, 24))

        before = subprocess.check_output("env"), caught_signals()
        print({CENTRE})
        biharm.solve(cells=(8, 8), output="u.h5", export="u.csv")
        assert before == (subprocess.check_output("env"), caught_signals())
        assert "mpi4py" not in sys.modules and "matplotlib" not in sys.modules
        from mpi4py import MPI
        kept = biharm.solve(cells=(8, 8), comm=MPI.COMM_SELF)
        """).stdout
    assert output == CLAMPED_SQUARE + "\n"


def test_mpi4py_first_with_one_thread_and_an_early_end(run_script):
    output = run_script(f"""
        import mpi4py
        mpi4py.rc.thread_level = "funneled"
        from concurrent.futures import ThreadPoolExecutor
        from mpi4py import MPI
        import biharm

        print({CENTRE})
        solver = biharm.Solver(cells=(8, 8))
        result = solver.solve()
        print(ThreadPoolExecutor().submit(solver.solve).exception())
        MPI.Finalize()
        for call in (solver.solve, biharm.solve, lambda: result.probe(0, 0)):
            try:
                call()
            except biharm.RunError as error:
                print(error)
        print(round(result.u.max(), 7))
        """).stdout.splitlines()
    assert output[0] == output[-1] == CLAMPED_SQUARE
    assert "started for one thread" in output[1]
    assert [line[:13] for line in output[2:-1]] == 3 * ["MPI has ended"]


def test_mpi4py_of_another_mpi(monkeypatch):
    class Other:
        def Get_library_version():
            return "Other MPI 1.0\nand more\0"

    monkeypatch.setitem(sys.modules, "mpi4py.MPI", Other)
    with pytest.raises(biharm.RunError, match=r"another MPI library .* 'Other MPI 1\.0'"):
        biharm.solve()


def test_ctrl_c_stops_every_kind_of_call(run_script):
    run_script(f"""{INTERRUPT}
solver = biharm.Solver({ENDLESS})
assert_interrupted(solver.solve)
assert solver.solve(load=0).u.max() == 0
assert_interrupted(lambda: biharm.solve({ENDLESS}, solver="gmres"))
assert_interrupted(lambda: biharm.solve({ENDLESS}, accuracy=1e-6))
rough = "+".join(f"(sin({{900 + n}}*x*y*z) > 0)" for n in range(200))
assert_interrupted(lambda: biharm.solve(cells=(4, 4, 4), load=rough, threads=2))
assert_interrupted(lambda: biharm.modes(cells=(96, 96), count=100, threads=1))
""")


def test_two_ranks(run_script):
    run_script(
        f"""{INTERRUPT}
from mpi4py import MPI
import numpy as np, pytest

world, plate = MPI.COMM_WORLD, dict(cells=(16, 12), poisson_ratio=0.3, load="x*y")
alone = biharm.solve(**plate, comm=world.Split(world.rank))
solver = biharm.Solver(**plate)
shared = solver.solve()
assert (alone.report["ranks"], shared.report["ranks"]) == (1, 2)
assert shared.report["devices"] and world.allreduce(shared.u.size) == alone.u.size
for _ in ("in the solver", "replaced"):
    np.testing.assert_allclose(shared.u, alone.u[shared.block], atol=1e-12)
    np.testing.assert_allclose(shared.on_grid((5, 4)), alone.on_grid((5, 4)), atol=1e-12)
    assert shared.probe(0.9, 0.9) == pytest.approx(alone.probe(0.9, 0.9))
    nodal = solver.solve(load=None, nodal_load=solver.x * solver.y[:, None])
np.testing.assert_allclose(nodal.gather(), alone.u, atol=1e-12)
with biharm.Solver(cells=(2, 2), no_mesh_error=True) as tiny:
    closed = tiny.solve(nodal_load=np.ones(tiny.shape))
assert sorted(world.allgather(closed.u.size)) == [0, 81]
assert closed.probe(0.5, 0.5) == pytest.approx({CLAMPED_SQUARE}, rel=0.01)
modes = biharm.modes(cells=(8, 8), count=1, boundary="supported")
assert abs(modes[0].probe(0.5, 0.5)) == pytest.approx(1)

def raising(exception):
    def function(x, y):
        if world.rank == 1:
            raise exception
        return 1 + x
    return function

for keyword in ("load", "slope", "exact", "rigidity", "foundation"):
    with pytest.raises(LookupError, match="mine"):
        biharm.solve(**{{**plate, keyword: raising(LookupError("mine"))}})
with pytest.raises(LookupError):
    biharm.modes(cells=(8, 8), poisson_ratio=0.3, rigidity=raising(LookupError()))
with pytest.raises(LookupError if world.rank else biharm.RunError):
    solver.solve(load=raising(LookupError(lambda: "cannot be pickled")))
with pytest.raises(biharm.InputError, match="has the shape"):
    solver.solve(nodal_load=np.ones((2, 2) if world.rank else solver.shape))
with pytest.raises(biharm.InputError, match="finite"):
    solver.solve(load=np.inf if world.rank else 1)
np.testing.assert_array_equal(solver.solve().u, shared.u)

endless = biharm.Solver({ENDLESS})
assert_interrupted(endless.solve, here=world.rank == 1)
assert not endless.solve(load=0).u.any()
assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
""",
        ranks=2,
    )


def test_a_rank_that_dies_outside_biharm_ends_the_job(run_script):
    result = run_script(
        """
        import biharm
        solver = biharm.Solver(cells=(16, 16))
        assert solver.x[0] == solver.y[0] == 0, "a bug on one rank"
        solver.solve()
        """,
        ranks=2,
        may_fail=True,
    )
    assert result.returncode != 0
    assert "a bug on one rank" in result.stderr
