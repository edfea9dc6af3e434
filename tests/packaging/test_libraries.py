"""What CMake does about a library that is missing, insisted on or turned off."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.long

ROOT = Path(__file__).parents[2]
CMAKE = os.environ.get("BIHARM_CMAKE", "cmake")
NO_NVCC = "-DCMAKE_CUDA_COMPILER=NOTFOUND"


@pytest.fixture
def configure(tmp_path):
    def run(*options):
        command = [CMAKE, "-S", ROOT, "-B", tmp_path, "-DBIHARM_SIMD=", "-DBIHARM_CUDA=OFF"]
        return subprocess.run([*command, *options], capture_output=True, text=True)

    return run


def assert_stopped(result, *phrases):
    assert result.returncode != 0
    assert result.stderr.count("CMake Error") == 1
    for phrase in phrases:
        assert phrase in " ".join(result.stderr.split())


@pytest.mark.parametrize(
    ("hide", "name", "package"),
    [
        ("-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON", "MPI", "libopenmpi-dev"),
        ("-DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON", "parallel HDF5", "libhdf5-openmpi-dev"),
        ("-DJANSSON_LIBRARY=OFF", "Jansson", "libjansson-dev"),
        ("-DMUPARSER_LIBRARY=OFF", "muparser", "libmuparser-dev"),
    ],
)
def test_a_missing_library_is_named_with_its_package(configure, hide, name, package):
    assert_stopped(configure(hide), f"biharm needs {name}", package)


def test_cuda(configure):
    assert_stopped(configure("-DBIHARM_CUDA=REQUIRED", NO_NVCC), "BIHARM_CUDA is REQUIRED")
    assert "CUDA OFF, NCCL OFF" in configure("-DBIHARM_CUDA=ON", NO_NVCC).stdout
    assert_stopped(configure("-DBIHARM_NCCL=REQUIRED"), "BIHARM_NCCL is REQUIRED")


@pytest.mark.skipif(not shutil.which("nvcc"), reason="needs nvcc")
def test_nccl(configure):
    cuda, hide = "-DBIHARM_CUDA=REQUIRED", "-DNCCL_LIBRARY=OFF"
    assert "CUDA ON, NCCL OFF" in configure(cuda, "-DBIHARM_NCCL=OFF").stdout
    assert "CUDA ON, NCCL OFF" in configure(cuda, "-DBIHARM_NCCL=ON", hide).stdout
    assert_stopped(configure(cuda, "-DBIHARM_NCCL=REQUIRED", hide), "NCCL was not found")


def test_netcdf(configure):
    hide = "-DNETCDF_LIBRARY=OFF"
    assert "NetCDF: not used" in configure("-DBIHARM_NETCDF=OFF").stdout
    assert "NetCDF: not used" in configure("-DBIHARM_NETCDF=ON", hide).stdout
    assert_stopped(configure("-DBIHARM_NETCDF=REQUIRED", hide), "libnetcdf was not found")
