"""A private Slurm cluster on two nodes, each with two GPUs that are plain files."""

import contextlib
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from nodes import LINK, CannotStartError, linked_nodes

COMMANDS = ["munged", "slurmctld", "slurmd", "sbatch", "ip", "unshare", "nsenter"]

CONFIG = """\
ClusterName=test
SlurmctldHost=node1
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/local/state
SlurmdSpoolDir={folder}/local/spool
TmpFS={folder}/local
SlurmctldPidFile={folder}/local/slurmctld.pid
SlurmdPidFile={folder}/local/slurmd.pid
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
TaskProlog={folder}/prolog
MpiDefault=pmix
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
ReturnToService=2
GresTypes=gpu
NodeName=node[1-2] CPUs=4 Gres=gpu:2
PartitionName=gpu Nodes=node[1-2] Default=YES State=UP
"""

# An emulated GPU's UUID follows from its number, so the second node's are 2 and 3.
PROLOG = """\
#!/bin/sh
case $(hostname) in
node1) echo export CUDA_VISIBLE_DEVICES=0,1 ;;
node2) echo export CUDA_VISIBLE_DEVICES=2,3 ;;
esac
"""


def write_config(folder):
    folder.chmod(0o755)
    for number in range(2):
        (folder / f"gpu{number}").touch()
    (folder / "munge.key").write_bytes(os.urandom(128))
    (folder / "munge.key").chmod(0o600)
    (folder / "prolog").write_text(PROLOG)
    (folder / "prolog").chmod(0o755)
    (folder / "gres.conf").write_text(f"Name=gpu File={folder}/gpu[0-1]\n")
    (folder / "slurm.conf").write_text(CONFIG.format(folder=folder))


def wait_until(ready, log):
    deadline = time.monotonic() + 120
    while not ready():
        if time.monotonic() > deadline:
            raise CannotStartError(log.read_text()[-2000:])
        time.sleep(0.2)


@contextlib.contextmanager
def private_cluster(monkeypatch):
    """Yields the nodes, and points Slurm and MPI at them. Jobs are submitted on the first."""
    monkeypatch.setenv("PATH", os.environ["PATH"] + ":/usr/sbin:/sbin")
    if os.geteuid() != 0 or not all(map(shutil.which, COMMANDS)):
        raise CannotStartError("it needs root, slurmctld, slurmd, slurm-client, munge and iproute2")
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm")))
        write_config(folder)
        monkeypatch.setenv("SLURM_CONF", str(folder / "slurm.conf"))
        monkeypatch.setenv("TMPDIR", str(folder / "local"))
        monkeypatch.setenv("OMPI_MCA_btl", "self,vader,tcp")
        monkeypatch.setenv("OMPI_MCA_btl_tcp_if_include", LINK)
        log = stack.enter_context((folder / "log").open("w"))
        daemons = stack.enter_context(contextlib.ExitStack())  # waited for once the nodes are gone
        head, _ = nodes = stack.enter_context(linked_nodes(folder))

        def start(node, *command):
            streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            daemons.enter_context(subprocess.Popen([*node.prefix(), *command], **streams))

        def are_idle():
            command = [*head.prefix(), "sinfo", "-ho", "%D %t"]
            return subprocess.run(command, capture_output=True, text=True).stdout == "2 idle\n"

        files = [f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "seed")]
        start(head, "munged", "--foreground", "--force", f"--socket={folder}/munge.socket", *files)
        wait_until((folder / "munge.socket").exists, folder / "log")
        start(head, "slurmctld", "-D")
        for node in nodes:
            start(node, "slurmd", "-D")
        wait_until(are_idle, folder / "log")
        yield nodes
