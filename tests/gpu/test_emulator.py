"""The stand-ins bite: each rule catches its misuse, and the solver fails without its safeguards."""

import json
import os

import pytest
from program import BAD_INPUT, Program, parse_json

VIOLATION = 70


@pytest.fixture
def misuse(tmp_path):
    return Program(os.environ["BIHARM_MISUSE"], tmp_path)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("touch", "host code touched device memory"),
        ("mpi", "not CUDA-aware"),
        ("past-memory", "device memory is out of bounds"),
        ("past-shared", "shared memory is out of bounds"),
        ("host-memory", "touched host memory"),
        ("barrier", "not all threads"),
        ("nccl-count", "differ in count"),
        ("leak", "leaked"),
        ("capture leak", "a graph leaked"),
    ],
)
def test_violations(misuse, rule, message):
    result = misuse.run(rule)
    assert result.returncode == VIOLATION
    assert message in result.stderr


@pytest.mark.parametrize(
    ("rule", "first_word"),
    [
        *[(rule, "0") for rule in ("none", "nccl")],
        *[(rule, "nan") for rule in ("fresh-memory", "fresh-shared", "no-wait")],
        *[(rule, "refused") for rule in ("threads", "blocks", "shared", "opt-in")],
    ],
)
def test_outcomes(misuse, rule, first_word):
    assert misuse.run(rule).stdout.split()[0].lstrip("-") == first_word


def test_a_graph_runs_only_when_launched_and_as_captured(misuse):
    assert misuse.run("capture none").stdout.split() == ["0", "0", "0", "2"]


# The codes are those of CUDA's driver_types.h.
@pytest.mark.parametrize(
    ("rule", "of_call", "of_end"),
    [
        *[(rule, 900, 901) for rule in ("synchronize", "query", "allocate", "pin", "free")],
        ("pageable", 900, 901),
        ("end-on-fork", 903, 901),
        ("outside-event", 905, 901),
        ("unjoined", 0, 904),
        ("joined-early", 0, 904),
    ],
)
def test_a_capture_that_breaks_a_rule_gives_no_graph(misuse, rule, of_call, of_end):
    assert misuse.run(f"capture {rule}").stdout.split() == [str(of_call), str(of_end), "0", "0"]


def test_nccl_refuses_two_ranks_on_a_device(misuse):
    assert misuse.run("nccl", ranks=2).stdout.count("refused") == 2


def test_every_thread_runs_in_varying_order(misuse, monkeypatch):
    orders = set()
    for seed in range(3):
        monkeypatch.setenv("BIHARM_EMULATOR_SEED", str(seed))
        _, *order = map(int, misuse.run("order").stdout.split())
        assert sorted(order) == list(range(8))
        orders.add(tuple(order))
    assert len(orders) == 3


@pytest.mark.parametrize("barrier", [1, 2, 3, 4, 5])
def test_a_missing_barrier_is_caught(biharm, monkeypatch, barrier):
    monkeypatch.setenv("BIHARM_EMULATOR_DROP_BARRIER", str(barrier))
    assert "a barrier is missing" in biharm.run("solve --cells 2x2x2 --degree 2").stderr


@pytest.mark.parametrize(
    ("dropped", "transport"),
    [
        ("wait halo", "host-mpi"),
        ("wait compute", "nccl"),
        ("synchronize halo", "cuda-mpi"),
        ("synchronize compute", "host-mpi"),
        ("opt-in", "nccl"),
        ("group", "nccl"),
    ],
)
def test_a_missing_call_is_caught(biharm, monkeypatch, dropped, transport):
    monkeypatch.setenv("BIHARM_EMULATOR_MPI", "cuda")
    monkeypatch.setenv("BIHARM_EMULATOR_PATIENCE", "2")
    monkeypatch.setenv("BIHARM_EMULATOR_DROP", dropped)
    options = f"--level 3 --degree 3 --max-iterations 8 --transport {transport} --json --quiet"
    result = biharm.run(f"solve {options}", ranks=2)
    assert result.returncode != BAD_INPUT
    if result.returncode == 0:  # with stale sums, CG can stop anywhere
        deflection = parse_json(result.stdout)["probes"][0]["value"]
        assert deflection != pytest.approx(1.26531908748e-3, rel=0.01)


@pytest.mark.heavy
def test_shared_memory_has_no_bank_conflicts(tmp_path, monkeypatch):
    monkeypatch.setenv("BIHARM_EMULATOR_COUNTS", str(tmp_path / "counts.json"))
    assert Program(os.environ["BIHARM_COUNT_ACCESSES"], tmp_path).run("3").returncode == 0
    rows = [
        row for row in json.loads((tmp_path / "counts.json").read_text()) if row["shared_accesses"]
    ]
    assert len(rows) == 16
    assert all(row["shared_passes"] == row["shared_accesses"] for row in rows)


@pytest.mark.parametrize(
    ("driver", "cause"),
    [
        ("0", "no CUDA driver"),
        ("12040", "too old: it supports CUDA 12.4, and this build needs 13.0"),
    ],
)
def test_an_old_driver_is_not_a_missing_device(biharm, monkeypatch, driver, cause):
    monkeypatch.setenv("BIHARM_EMULATOR_DRIVER", driver)
    report = biharm.solve("--level 1")
    assert report["backend"] == "cpu"
    assert cause in report["note"]
