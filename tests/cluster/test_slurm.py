"""Both sweeps under a real Slurm with two nodes, on emulated GPUs."""

import contextlib
import json
import os
import shutil
from pathlib import Path

import h5py
import pytest
from nodes import LINK, CannotStartError
from slurm import private_cluster
from test_sweeps import JOBSCRIPTS, SMALL, points, script

pytestmark = pytest.mark.long

POINTS = [
    *[("strong", ranks, "12x8", "cuda") for ranks in (1, 2, 4)],
    *[("weak", ranks, cells, "cuda") for ranks, cells in [(1, "6x4"), (2, "6x8"), (4, "12x8")]],
]


@contextlib.contextmanager
def cluster(monkeypatch):
    try:
        with private_cluster(monkeypatch) as nodes:
            yield nodes
    except CannotStartError as cause:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no Slurm: {cause}")


def networks_in_use():
    found = set()
    for link in Path("/proc").glob("[0-9]*/ns/net"):
        with contextlib.suppress(OSError):
            found.add(str(link.readlink()))
    return found


def test_both_sweeps(tmp_path, monkeypatch):
    """The GPU site file as shipped, but for its modules and the size of a node."""
    build = Path(os.environ["BIHARM"]).parent
    (tmp_path / "biharm").symlink_to(build / "tests" / "biharm-emulated")
    shutil.copy(build / "biharm-report", tmp_path)
    monkeypatch.setenv("BIHARM", str(tmp_path / "biharm"))
    monkeypatch.setenv("OMP_PROC_BIND", "true")
    site = (JOBSCRIPTS / "sites" / "a100.sh").read_text()
    (tmp_path / "site.sh").write_text(site + "modules=()\ngpus_per_node=2\ncores_per_rank=2\n")

    with cluster(monkeypatch) as (head, other):
        options = f"--site site.sh --max-ranks 4 {SMALL} --repeat 1 --wait"
        result = script("scaling", tmp_path).run(options, 1, head.prefix(tmp_path))
        [link] = json.loads(other.run("ip", "-json", "-statistics", "link", "show", LINK))

    results = tmp_path / "results"
    logs = {log.name: log.read_text() for log in (results / "logs").glob("*.log")}
    print(*(f"{name}\n{log}" for name, log in logs.items()), sep="\n")  # whole, unlike a message
    assert result.returncode == 0, result.stderr
    assert points(results / "report") == points(results / "report" / "timed") == POINTS
    assert "oversubscribed" not in (results / "report" / "runs.txt").read_text()
    for name in ("weak-6x4-k2-cuda-r0004", "strong-12x8-k2-cuda-r0004"):
        log = logs[f"{name}.log"]
        assert log.index("All checks passed") < log.index("Converged")
        assert "OMP_PROC_BIND" not in log
        assert log.index("MDoF/s), with graphs") < log.index("MDoF/s), without graphs")
        with h5py.File(results / f"{name}.h5") as run:
            assert (run.attrs["transport"], len(run.attrs["devices"])) == ("nccl", 4)
            assert (run.attrs["hosts"], run["config"].attrs["timers"]) == (2, "auto")
        with h5py.File(results / "timed" / f"{name}.h5") as run:
            assert run["config"].attrs["timers"] == "on"
            assert run["timings/seconds_mean"][0].sum() > 0
    assert link["stats64"]["rx"]["packets"] > 5000  # mostly halos, which have no other way

    histories = []
    for ranks in (1, 4):
        with h5py.File(results / f"strong-12x8-k2-cuda-r{ranks:04}.h5") as run:
            histories.append(run["convergence/history"][:])
    assert histories[1] == pytest.approx(histories[0], rel=1e-3)


def test_a_failure_in_mid_job_leaves_nothing_behind(monkeypatch):
    networks = set()

    def fail_in_mid_job():
        with cluster(monkeypatch) as nodes:
            networks.update(node.run("readlink", "/proc/self/ns/net").strip() for node in nodes)
            nodes[0].run("sbatch", "--nodes=2", "--output=/dev/null", "--wrap=srun sleep 1000")
            assert len(networks & networks_in_use()) == 2
            nodes[1].run("timeout", "120", "sh", "-c", "until pidof sleep; do /bin/true; done")
            raise InterruptedError

    with pytest.raises(InterruptedError):
        fail_in_mid_job()
    assert not networks & networks_in_use()
