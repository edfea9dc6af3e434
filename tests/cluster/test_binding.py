"""How a job binds its ranks, with stand-ins for srun, nvidia-smi, taskset and the PCI tree."""

import os
import subprocess

import pytest
from program import Program
from test_sweeps import JOBSCRIPTS

# The first GPU is on the second NUMA node, as on some real machines.
NVIDIA_SMI = """case $1 in
--id=0) echo 00000000:C1:00.0 ;;
--id=1) echo 00000000:0A:00.0 ;;
--query-gpu=index) printf '0\\n1\\n' ;;
*) exit 6 ;;
esac"""
NEAR = {"0000:c1:00.0": "16-31,48-63", "0000:0a:00.0": "0-15,32-47"}
TASKSET = 'if [ "$3" = nproc ]; then echo "$OWNED"; else echo "on $2"; fi'


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")

    def write(name, text):
        (tmp_path / name).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / name).chmod(0o755)

    return write


@pytest.mark.parametrize(
    ("site", "binding", "threads"),
    [
        ("", "--cpus-per-task=1 --cpu-bind=cores", "close"),
        ("gpus_per_node=4", "--cpu-bind=none", ""),
        ("gpus_per_node=4 near_gpu=false", "--cpus-per-task=4 --cpu-bind=cores", ""),
    ],
)
def test_only_cpu_runs_bind_their_threads(tmp_path, stand_in, site, binding, threads):
    stand_in("srun", 'echo "[$OMP_PROC_BIND] $*"')
    (tmp_path / "site.sh").write_text(site)
    arguments = f"{JOBSCRIPTS} site.sh biharm 2 solve --transport=host-mpi"
    job = Program(str(JOBSCRIPTS / "job.sbatch"), tmp_path)
    check, solve = job.run(arguments, 1, ["env", "OMP_PROC_BIND=spread"]).stdout.splitlines()
    assert check.endswith("--transport host-mpi")
    for line in (check, solve):
        assert line.startswith(f"[{threads}] --ntasks=2 {binding} ")
        assert ("near_gpu.sh" in line) == ("none" in binding)


@pytest.mark.parametrize(
    ("variables", "outcome"),
    [
        ("SLURM_LOCALID=0", "on 16-31,48-63"),
        ("SLURM_LOCALID=3", "on 0-15,32-47"),
        ("SLURM_LOCALID=0 OMPI_COMM_WORLD_LOCAL_RANK=1", "on 0-15,32-47"),
        ("SLURM_LOCALID=1 CUDA_VISIBLE_DEVICES=1,0", "on 16-31,48-63"),
        ("CUDA_VISIBLE_DEVICES=MIG-1", "unbound"),
        ("OWNED=1", "unbound"),
    ],
)
def test_a_rank_goes_to_the_cores_of_its_gpu(tmp_path, stand_in, variables, outcome):
    private = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    mount = f"mount --bind {tmp_path} /sys/bus/pci/devices"
    if subprocess.run([*private, mount], capture_output=True).returncode:
        pytest.skip("cannot mount in a namespace")
    stand_in("nvidia-smi", NVIDIA_SMI)
    stand_in("taskset", TASKSET)
    for address, cores in NEAR.items():
        (tmp_path / address).mkdir()
        (tmp_path / address / "local_cpulist").write_text(f"{cores}\n")
    env = f"env -u CUDA_VISIBLE_DEVICES OWNED=8 {variables}"
    wrapper = [*private, f'{mount} && exec {env} "$@"', "sh"]
    result = Program(str(JOBSCRIPTS / "near_gpu.sh"), tmp_path).run("echo unbound", 1, wrapper)
    assert (result.stdout, result.stderr) == (f"{outcome}\n", "")
