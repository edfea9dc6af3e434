"""Under the limits of a login node, a small solve succeeds or is refused at once."""

import os
import shutil
import subprocess

import pytest
from program import FAILED, assert_refused, parse_json

pytestmark = pytest.mark.heavy  # the sanitizers reserve terabytes of addresses

SMALL = "solve --backend cpu --degree 5 --level 4 --json --quiet"
CENTRE = 1.26531908748e-3  # of the clamped unit plate, as in docs/performance.md
MANY_CORES = ("env", "OMP_NUM_THREADS=200")


def threads_of_solve(result):
    assert result.returncode == 0, result.stderr
    report = parse_json(result.stdout)
    assert report["probes"][0]["value"] == pytest.approx(CENTRE, rel=1e-6)
    return report["threads"]


@pytest.mark.parametrize("limit", ["--as=512000000", "--data=200000000"])
def test_memory_limits(biharm, limit):
    def run(arguments):
        return biharm.run(arguments, wrapper=(*MANY_CORES, "prlimit", limit), timeout=60)

    assert threads_of_solve(run(f"{SMALL} --local-solver exact")) < 16
    assert_refused(run(f"{SMALL} --threads 200"), FAILED, "threads", "ulimit -v")
    assert_refused(run("solve --backend cpu --degree 5 --level 10"), FAILED, "ulimit -v")


@pytest.mark.skipif(os.geteuid() != 0, reason="needs a user who has no other processes")
def test_process_limit(biharm):
    """The limit does not bind root."""
    stranger = ("setpriv", f"--reuid={2**30 + os.getpid()}")
    if not shutil.which("setpriv") or subprocess.call([*stranger, "test", "-x", biharm.binary]):
        pytest.skip("another user cannot run the program")
    wrapper = (*MANY_CORES, "TMPDIR=/tmp", "HOME=/", *stranger, "prlimit", "--nproc=8")
    assert 1 < threads_of_solve(biharm.run(SMALL, wrapper=wrapper, timeout=60)) <= 8
    result = biharm.run(f"{SMALL} --threads 9", wrapper=wrapper, timeout=60)
    assert_refused(result, FAILED, "of 9 threads", "ulimit -u")


def test_no_blas_is_loaded(biharm):
    """A threaded OpenBLAS can hang under these limits before the program begins."""
    libraries = subprocess.check_output(["ldd", biharm.binary], text=True)
    names = [line.split()[0] for line in libraries.splitlines()]
    assert "libc.so.6" in names
    assert not [name for name in names if "blas" in name or "lapack" in name]


def test_thread_limit_of_openmp(biharm):
    result = biharm.run(SMALL, wrapper=(*MANY_CORES, "OMP_THREAD_LIMIT=3"))
    assert threads_of_solve(result) == 3
