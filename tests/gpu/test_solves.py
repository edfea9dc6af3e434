"""Whole solves on the CUDA back end, emulated or on a device, give the CPU's answer."""

import numpy as np
import pytest
from program import parse_json

TRANSPORTS = ["nccl", "cuda-mpi", "host-mpi"]


@pytest.fixture(autouse=True)
def _needs_a_device(biharm, monkeypatch):
    monkeypatch.setenv("BIHARM_EMULATOR_MPI", "cuda")
    if "emulated" not in biharm.binary and biharm.solve("--level 1")["backend"] != "cuda":
        pytest.skip("no GPU")


def assert_like_the_cpu(biharm, case, ranks, transport):
    options = f"{case} --problem sine --tol 1e-12 --threads 1 --gather-below 1"
    if "emulated" not in biharm.binary:
        trial = biharm.run(f"solve --level 2 --transport {transport}", ranks)
        if "leave the transport on auto" in trial.stderr:
            pytest.skip(trial.stderr)
    cpu, expected = biharm.solve_for_values(f"{options} --backend cpu")
    report, values = biharm.solve_for_values(
        f"{options} --backend cuda --transport {transport}", ranks
    )
    assert (report["backend"], report["transport"]) == ("cuda", transport)
    assert report["iterations"] == cpu["iterations"]
    assert np.abs(values - expected).max() <= 1e-11
    assert report["error_l2"] == pytest.approx(cpu["error_l2"], rel=1e-6, abs=1e-13)
    return report


@pytest.mark.parametrize("transport", TRANSPORTS)
@pytest.mark.parametrize(
    ("case", "ranks"),
    [
        ("--degree 5 --cells 9x8", 1),
        ("--degree 4 --cells 12x10 --precision double", 2),
        ("--degree 6 --cells 7x13 --size 1x2", 3),
        pytest.param("--equation poisson --degree 3 --cells 6x5", 2, marks=pytest.mark.long),
        pytest.param("--degree 3 --cells 5x4x6", 8, marks=pytest.mark.heavy),
    ],
)
def test_every_transport(biharm, case, ranks, transport):
    report = assert_like_the_cpu(biharm, case, ranks, transport)
    assert (np.sum(report["timings"]["messages"]) > 0) == (ranks > 1)
    assert report["graphs"] == (ranks == 1 or transport == "nccl")


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_timers_account_for_the_solve(biharm, transport):
    report = assert_like_the_cpu(biharm, "--degree 3 --cells 6x6 --timers on", 2, transport)
    assert 0 < np.sum(report["timings"]["seconds_mean"]) <= report["seconds"]["solve"]


@pytest.mark.parametrize(
    "method",
    [
        "--smoother avs --steps 2 --local-solver exact",
        "--smoother avs-atomic --solver gmres --precision double",
        "--solver gmres --local-solver fdm",
        "--cycle lean --start coarse",
    ],
)
def test_the_other_methods(biharm, method):
    assert_like_the_cpu(biharm, f"--degree 4 --cells 9x8 {method}", 2, "nccl")


def test_a_users_problem(biharm):
    options = (
        "--cells 9x8 --size 2x1 --boundary xmin=supported --load x*y --point-load 1,0.5,2 "
        "--value x "
        "--slope ny --curvature y --tension 3 --foundation 50 --poisson-ratio 0.3 --tol 1e-12"
    )
    cpu, expected = biharm.solve_for_values(f"{options} --backend cpu")
    report, values = biharm.solve_for_values(f"{options} --backend cuda", 2)
    assert np.abs(values - expected).max() <= 1e-11
    assert report["probes"][0]["moments"] == pytest.approx(cpu["probes"][0]["moments"], abs=1e-7)


def test_full_multigrid(biharm):
    options = "--problem sine --degree 3 --cells 12x10 --solver fmg --precision double"
    expected = biharm.solve(f"{options} --backend cpu")["error_l2"]
    assert biharm.solve(f"{options} --backend cuda", 3)["error_l2"] == pytest.approx(
        expected, rel=1e-7
    )


@pytest.mark.heavy
def test_check_passes(biharm):
    result = biharm.run("check --backend cuda --degree 4 --json", ranks=2)
    assert result.returncode == 0, result.stderr
    report = parse_json(result.stdout)
    assert [case["passed"] for case in report["cases"]] == [True] * 4
    assert [entry["rank"] for entry in report["ranks"]] == [0, 1]


def test_bench_says_whether_it_is_emulated(biharm):
    result = biharm.run("bench --json --backend cuda --cells 4x4 --degree 2 --repeats 1")
    report, emulated = parse_json(result.stdout), "emulated" in biharm.binary
    assert (result.returncode, report["backend"], report["emulated"]) == (0, "cuda", emulated)
    assert ("EMULATED" in result.stderr) == emulated
    peaks = report["peaks"]
    assert min(peaks.values()) > 0
    assert peaks["cost_flops_per_second"] == peaks["single_flops_per_second"]
    assert report["rows"][-1]["converged"]


@pytest.mark.parametrize(
    "case",
    [
        "--degree 3 --cells 7x5 --boundary free,ymax=clamped --poisson-ratio .3",
        "--degree 2 --cells 3x4x2 --boundary symmetric,xmin=supported",
    ],
)
def test_open_ends(biharm, case):
    options = f"{case} --load 1+x --tol 1e-12 --threads 1 --gather-below 1"
    cpu, expected = biharm.solve_for_values(f"{options} --backend cpu")
    report, values = biharm.solve_for_values(f"{options} --backend cuda", 2)
    assert report["iterations"] == cpu["iterations"]
    assert np.abs(values - expected).max() <= 1e-11


@pytest.mark.parametrize(
    ("case", "ranks", "transport"),
    [
        ("--degree 3 --cells 7x6 --boundary periodic", 1, "host-mpi"),
        (
            "--degree 2 --cells 4x5 --boundary periodic,ymin=free,ymax=clamped --poisson-ratio .3",
            2,
            "nccl",
        ),
        pytest.param(
            "--degree 2 --cells 3x4x2 --boundary periodic", 2, "cuda-mpi", marks=pytest.mark.long
        ),
        pytest.param(
            "--cells 6x5 --boundary periodic --smoother avs", 3, "host-mpi", marks=pytest.mark.long
        ),
    ],
)
def test_periodic_faces(biharm, case, ranks, transport):
    options = f"{case} --foundation 500 --load 1+x*y --tol 1e-11 --threads 1 --gather-below 1"
    cpu, expected = biharm.solve_for_values(f"{options} --backend cpu")
    report, values = biharm.solve_for_values(
        f"{options} --backend cuda --transport {transport}", ranks
    )
    assert abs(report["iterations"] - cpu["iterations"]) <= 1
    assert np.abs(values - expected).max() <= 1e-13
    assert report["graphs"] == (ranks == 1 or transport == "nccl")


def test_modes(biharm):
    def frequencies(backend):
        options = "--degree 3 --cells 4x3 --boundary free,xmin=clamped --poisson-ratio .3 --count 2"
        result = biharm.run(f"modes {options} --backend {backend} --json --quiet")
        return parse_json(result.stdout)["frequencies"]

    assert frequencies("cuda") == pytest.approx(frequencies("cpu"), rel=1e-8)
