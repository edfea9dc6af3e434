"""Loads and norms do not depend on the threads, and on the CUDA back end are those of the CPU."""

import numpy as np
import pytest
from program import BAD_INPUT, assert_refused, relative_difference

# Three tiles on the host.
STRIP = "--degree 2 --cells 130x2 --size 65x1 --tol 1e-12"
ROUGH = "--load '(x + y < 30.1) * exp(y)' --exact 'sin(x) * y'"


def findings(report):
    return [report[key] for key in ("total_force", "error_l2", "extremes", "probes")]


@pytest.mark.parametrize(
    ("backend", "mesh"),
    [("cpu", STRIP), ("cuda", STRIP), ("cpu", "--degree 2 --cells 26x9x2 --size 52x9x2")],
)
def test_any_thread_count_gives_the_same_bits(biharm, backend, mesh):
    """The solves are too small for the CPU to share their sums among threads."""
    load = ROUGH if mesh == STRIP else "--load 'x * y' --exact 'x * z'"
    options = f"{mesh} {load} --backend {backend}"
    alone, expected = biharm.solve_for_values(f"{options} --threads 1")
    report, values = biharm.solve_for_values(f"{options} --threads 3")
    assert np.array_equal(values, expected)
    assert findings(report) == findings(alone)


@pytest.mark.parametrize(
    ("load", "force"),
    [("", 1), ("--load 'y > 0.3'", 0.7), ("--patch-load 0.1,0.2,0.6,2,3", 1.2)],
)
def test_products_on_the_device(biharm, load, force):
    options = f"--degree 3 --cells 6x5 --tol 1e-12 --threads 1 {load}"
    _, expected = biharm.solve_for_values(f"{options} --backend cpu")
    report, values = biharm.solve_for_values(f"{options} --backend cuda", ranks=2)
    assert report["total_force"] == pytest.approx(force, rel=1e-7)
    assert relative_difference(values, expected) < 1e-10


def test_threads_report_the_first_bad_value(biharm):
    command = f"solve --quiet {STRIP} --backend cuda --load 'sqrt(30 - x) * y' --threads"
    alone, together = (biharm.run(f"{command} {threads}") for threads in (1, 3))
    assert_refused(together, BAD_INPUT, "the load is NaN at x = 30.")
    assert together.stderr == alone.stderr
