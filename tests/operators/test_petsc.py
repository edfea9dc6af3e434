"""PETSc's Krylov methods find the clamped plate's known deflection with our operator and cycle."""

import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from program import Program

ROOT = Path(__file__).parents[2]
CENTRE = 1.26531908748e-3

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    petsc = subprocess.run(
        ["pkg-config", "--cflags", "--libs", "PETSc"], capture_output=True, text=True, check=False
    )
    if petsc.returncode != 0:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no PETSc; see .ci/run")
    folder, library = tmp_path_factory.mktemp("petsc"), Path(os.environ["BIHARM_LIBRARY"])
    source = ROOT / "examples" / "petsc" / "plate.c"
    ours = [f"-I{ROOT / 'include'}", library, f"-Wl,-rpath,{library.parent}"]
    compiler = [os.environ["BIHARM_MPICC"], "-Wall", "-Werror"]
    subprocess.run(
        [*compiler, source, "-o", folder / "plate", *ours, *shlex.split(petsc.stdout)], check=True
    )
    return Program(str(folder / "plate"), folder)


@pytest.mark.parametrize("options", ["", "-cells 101", "-ksp_type fcg"])
def test_the_centre_deflection_on_two_ranks(example, options):
    result = example.run(f"{options} -ksp_view", ranks=2)
    assert result.returncode == 0, result.stderr
    assert "Mat Object: 2 MPI processes" in result.stdout
    assert result.stdout.count("type: shell") == 2
    [(iterations, centre)] = re.findall(r"(\d+) iterations, centre (\S+)", result.stdout)
    assert float(centre) == pytest.approx(CENTRE, rel=1e-9, abs=0)
    assert int(iterations) <= 8


def test_a_refusal_reaches_the_user_through_petsc(example):
    result = example.run("-cells 0")
    assert result.returncode != 0
    assert re.search(r"PETSC ERROR: .*cells.* 0", result.stderr)
