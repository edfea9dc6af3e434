"""The real program, with or without CUDA built in, where it sees no device."""

import pytest
from program import BAD_INPUT, FAILED, assert_refused


@pytest.fixture(autouse=True)
def _hide_devices(monkeypatch):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "")


def test_it_runs_on_the_cpu_and_says_so(biharm):
    result = biharm.run("solve --level 3")
    assert result.returncode == 0
    assert "running on the CPU: " in result.stderr
    assert biharm.solve("--level 3 --backend cpu")["note"] is None


@pytest.mark.parametrize(("option", "ranks"), [("--backend cuda", 2), ("--transport nccl", 1)])
def test_asking_for_cuda_fails_clearly(biharm, option, ranks):
    assert_refused(biharm.run(f"solve {option}", ranks), FAILED, "cannot use the cuda back end")


def test_the_cpu_has_one_transport(biharm):
    assert_refused(biharm.run("solve --backend cpu --transport nccl"), BAD_INPUT, "host-mpi")


@pytest.mark.heavy
def test_check_compares_the_simd_kernels(biharm):
    result = biharm.run("check --degree 3", ranks=2)
    assert result.returncode == 0
    assert result.stdout.count(" ok\n") == 4
    assert "Back end cpu, transport host-mpi" in result.stdout
