"""biharm check passes on a sound GPU, says what it ran on, and notices each lost wait."""

import pytest
from program import FAILED, assert_refused, parse_json

long = pytest.mark.long


@pytest.mark.heavy
@pytest.mark.parametrize(
    ("ranks", "degree"),
    [(2, 2), *[pytest.param(*case, marks=long) for case in [(1, 7), (3, 3), (4, 2), (7, 2)]]],
)
def test_a_sound_machine_passes(biharm, ranks, degree):
    result = biharm.run(f"check --json --degree {degree}", ranks)
    report = parse_json(result.stdout)
    assert (result.returncode, result.stderr, report["passed"]) == (0, "", True)
    assert (report["backend"], report["note"], report["emulated"]) == ("cuda", None, True)
    assert [entry["rank"] for entry in report["ranks"]] == list(range(ranks))
    assert {"biharm", "compiler", "mpi"} == set(report["versions"])

    [case] = report["large_cases"]
    assert case["agrees_with_cpu"]
    assert case["repeats_identical"]
    assert case["launches_identical"] is True
    assert case["distributed_levels"] >= 3 if ranks > 1 else case["distributed_levels"] == 0
    rows = case["cells"][1] // case["grid"][1]
    assert rows > 2 * 3, "cells within three of a cut are the rim, and there must be a core"
    assert rows * degree > 32, "the rows of one tile"

    solve, exchange = report["solve"], report["exchange"]
    assert solve["mdofs_per_second"] == pytest.approx(solve["dofs"] / solve["seconds"] / 1e6)
    if ranks == 1:
        assert exchange is None
    else:
        assert 0 < exchange["latency_bytes"] < exchange["bytes"]
        assert exchange["latency_seconds"] > 0
        assert exchange["bytes_per_second"] == pytest.approx(
            exchange["bytes"] / exchange["seconds"]
        )


@pytest.mark.heavy
def test_the_text_of_one_rank_compares_graphs_and_owns_up_to_emulation(biharm):
    result = biharm.run("check --degree 2")
    assert result.returncode == 0, result.stderr
    for words in ["Emulated A100", "say nothing of a device", "MDoF/s", "no exchange to measure"]:
        assert words in result.stdout
    assert "agrees  same     same\n" in result.stdout
    assert result.stdout.endswith("All checks passed.\n")


# docs/gpu.md says why each loss is certain to show.
# With NCCL the host polls the streams, and so needs neither of its own waits.
@pytest.mark.heavy
@pytest.mark.parametrize(
    ("dropped", "transport"),
    [
        pytest.param("wait halo", "nccl"),
        pytest.param("wait halo", "cuda-mpi", marks=long),
        pytest.param("wait halo", "host-mpi", marks=long),
        pytest.param("wait compute", "nccl"),
        pytest.param("wait compute", "cuda-mpi", marks=long),
        pytest.param("wait compute", "host-mpi", marks=long),
        pytest.param("synchronize halo", "cuda-mpi"),
        pytest.param("synchronize halo", "host-mpi", marks=long),
        pytest.param("synchronize compute", "cuda-mpi", marks=long),
        pytest.param("synchronize compute", "host-mpi"),
    ],
)
def test_a_lost_wait_is_noticed(biharm, monkeypatch, dropped, transport):
    monkeypatch.setenv("BIHARM_EMULATOR_MPI", "cuda")
    monkeypatch.setenv("BIHARM_EMULATOR_DROP", dropped)
    result = biharm.run(f"check --json --degree 2 --transport {transport}", 2)
    assert_refused(result, FAILED)
    if result.stdout:  # else the device failed in the first set-up
        report = parse_json(result.stdout)
        assert (report["passed"], report["transport"], report["solve"]) == (False, transport, None)
        assert not any(case["passed"] for case in report["large_cases"])
