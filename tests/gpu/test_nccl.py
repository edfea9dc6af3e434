"""An NCCL that fails or hangs on one rank, and ranks whose cores would starve it."""

import os
import subprocess

import pytest
from program import BAD_INPUT, FAILED, assert_refused
from test_devices import RANK, SMALL, solve, with_variable

CORES = sorted(os.sched_getaffinity(0))
needs_two_cores = pytest.mark.skipif(len(CORES) < 2, reason="needs two cores")

FAULTS = [
    ("start-refused", "error on rank 1: unhandled system error"),
    ("start-fails", "error on rank 1: unhandled system error"),
    ("start-hangs", "rank 1 within the 1000 s of BIHARM_NCCL_TIMEOUT"),
    ("connect-fails", "error on rank 1: unhandled system error"),
    ("connect-hangs", "rank 1 within the 1000 s of BIHARM_NCCL_TIMEOUT"),
    ("transfer-hangs", "rank 1 within the 1000 s of BIHARM_NCCL_TIMEOUT"),
]


def with_fault(fault):
    """On rank 1. Only a hang reaches the time limit, because it speeds up the rank's clock."""
    variable = with_variable(f"BIHARM_EMULATOR_NCCL={fault}", only_on=1)
    return ["env", "BIHARM_NCCL_TIMEOUT=1000", *variable]


@pytest.mark.parametrize(("fault", "cause"), FAULTS)
def test_all_ranks_fall_back_to_mpi(biharm, fault, cause):
    report = solve(biharm, 3, with_fault(fault))
    assert report["transport"] == "host-mpi"
    assert cause in report["note"]


@pytest.mark.parametrize(("fault", "cause"), FAULTS)
def test_all_ranks_end_if_nccl_was_asked_for(biharm, fault, cause):
    result = biharm.run(f"solve {SMALL} --quiet --transport nccl", 3, with_fault(fault))
    assert_refused(result, FAILED, "NCCL", cause)


def test_a_launch_that_hangs_ends_all_ranks(biharm):
    result = biharm.run(f"solve {SMALL} --quiet", 3, with_fault("launch-hangs"))
    assert_refused(result, FAILED, "a transfer by NCCL", "BIHARM_NCCL_TIMEOUT")


def test_later_solvers_do_not_wait_again(biharm):
    options = "--kernel operator --dim 2 --degree 2,3 --level 2 --repeats 1 --json"
    result = biharm.run(
        f"bench {options}", 2, ["env", "NCCL_DEBUG=INFO", *with_fault("start-hangs")]
    )
    assert (result.returncode, result.stderr.count("rank 0 starts")) == (0, 1), result.stderr


def test_an_error_of_nccl_in_a_capture_ends_all_ranks(biharm):
    result = biharm.run(f"solve {SMALL} --quiet", 3, with_fault("capture-fails"))
    assert_refused(result, FAILED, "NCCL", "error on rank 1: unhandled cuda error")


def test_a_hang_at_the_end_loses_nothing(biharm):
    assert solve(biharm, 2, with_fault("end-hangs"))["transport"] == "nccl"


def test_the_user_may_make_nccl_block(biharm):
    assert solve(biharm, 2, ["env", "NCCL_COMM_BLOCKING=1"])["transport"] == "nccl"


def test_not_waiting_for_a_group_is_caught(biharm):
    wrapper = ["env", "BIHARM_EMULATOR_DROP=progress"]
    assert "still in progress" in biharm.run(f"solve {SMALL}", 2, wrapper).stderr


@pytest.mark.parametrize("limit", ["0", "2min", "nan"])
def test_a_bad_time_limit_is_refused(biharm, limit):
    wrapper = with_variable(f"BIHARM_NCCL_TIMEOUT={limit}", only_on=1)
    result = biharm.run(f"solve {SMALL} --quiet", 2, wrapper)
    assert_refused(result, BAD_INPUT, "BIHARM_NCCL_TIMEOUT", "seconds")


def on_rank_1(command):
    return ["sh", "-c", f'if [ {RANK} = 1 ]; then exec {command} "$@"; fi; exec "$@"', "sh"]


@needs_two_cores
@pytest.mark.parametrize(
    ("command", "remedy"),
    [
        (f"taskset -c {CORES[0]}", "two cores or more"),
        ("env OMP_PROC_BIND=close OMP_PLACES=threads", "unset OMP_PROC_BIND"),
    ],
)
def test_one_core_is_noted(biharm, command, remedy):
    note = solve(biharm, 2, on_rank_1(command))["note"]
    assert "rank 1 shares one core with NCCL" in note
    assert remedy in note


def test_one_core_is_enough_for_mpi(biharm):
    wrapper = ["env", "BIHARM_EMULATOR_DEVICES=1", *on_rank_1(f"taskset -c {CORES[0]}")]
    assert "one core" not in solve(biharm, 2, wrapper)["note"]


@pytest.mark.parametrize(
    ("near", "is_far"),
    [("1000-1003,1010", True), (f"1000,0-{CORES[0]}", False), ("", False), (None, False)],
)
def test_cores_on_another_numa_node_are_noted(biharm, tmp_path, near, is_far):
    """Rank 1 gets a made-up PCI tree. CUDA writes its GPU's address in capitals, and Linux not."""
    private = "unshare --map-root-user --mount"
    mount = f"mount --bind {tmp_path} /sys/bus/pci/devices"
    if subprocess.run(f"{private} {mount}", shell=True, capture_output=True).returncode:
        pytest.skip("cannot mount in a namespace")
    if near is not None:
        (tmp_path / "0000:0b:00.0").mkdir()
        (tmp_path / "0000:0b:00.0" / "local_cpulist").write_text(f"{near}\n")
    gpus = ["env", "BIHARM_EMULATOR_DEVICES=12", "CUDA_VISIBLE_DEVICES=0,11"]
    command = f"""{private} sh -c '{mount} && exec "$@"' sh"""
    note = solve(biharm, 2, gpus + on_rank_1(command))["note"] or ""
    assert ("rank 1 runs on another NUMA node than its GPU (0000:0B:00.0)" in note) == is_far
