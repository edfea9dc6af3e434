"""Runs any binary that has biharm's command line, alone or under MPI."""

import json
import os
import re
import shlex
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

FAILED, BAD_INPUT, NOT_CONVERGED = 1, 2, 3

ENVIRONMENT = {
    # As root, and with more ranks than cores.
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OPENBLAS_NUM_THREADS": "1",
    # Shared memory and loopback only, which also spares the search for networks and devices.
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_plm": "isolated",
    "HWLOC_COMPONENTS": "-opencl,-gl,-pci,-linuxio",
    # When a rank fails, mpirun neither lingers nor adds to the program's message.
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    "OMPI_MCA_orte_execute_quiet": "1",
}

# OpenMPI's launcher sometimes prints this as it ends ranks that have just ended by themselves.
LAUNCHER_NOISE = re.compile(r"^\[warn\] Epoll .*Bad file descriptor\n", re.MULTILINE)


def parse_json(text):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads(text, parse_constant=refuse)


def relative_difference(values, reference):
    return np.linalg.norm(values - reference) / np.linalg.norm(reference)


def assert_refused(result, status, *words):
    """The run ended with this status and one line of error, in which the words occur."""
    assert result.returncode == status, result.stderr
    [message] = result.stderr.splitlines()
    assert message.startswith("biharm: error: ")
    for word in words:
        assert word in message


@dataclass
class Program:
    binary: str
    folder: Path

    def run(self, arguments, ranks=1, wrapper=(), timeout=600, stdout=subprocess.PIPE):
        """Each rank starts as `wrapper`, followed by the binary and the shell-quoted arguments."""
        launcher = [os.environ.get("BIHARM_MPIEXEC", "mpiexec"), "-n", str(ranks)]
        command = [*(launcher if ranks > 1 else []), *wrapper, self.binary, *shlex.split(arguments)]
        # Launchers that share a scratch folder can remove it while another is starting in it.
        with (
            tempfile.TemporaryDirectory() as scratch,
            subprocess.Popen(
                command,
                cwd=self.folder,
                env=ENVIRONMENT | {"TMPDIR": scratch} | dict(os.environ),
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=subprocess.PIPE,
                errors="replace",
            ) as process,
        ):
            try:
                output, errors = process.communicate(timeout=timeout)
            finally:
                process.terminate()  # unlike a kill, this lets mpirun take its ranks along
        errors = LAUNCHER_NOISE.sub("", errors)
        return subprocess.CompletedProcess(command, process.returncode, output, errors)

    def solve(self, options, ranks=1):
        """The report of a solve that must succeed in silence."""
        result = self.run(f"solve --json --quiet {options}", ranks)
        assert (result.returncode, result.stderr) == (0, ""), result.stderr
        return parse_json(result.stdout)

    def solve_for_values(self, options, ranks=1):
        """The report, and the nodal values as the output file holds them."""
        report = self.solve(f"{options} --output values.h5", ranks)
        with self.open("values.h5") as file:
            return report, file["solution/u"][...]

    def open(self, name):
        return h5py.File(self.folder / name, "r")

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())
