# SPDX-License-Identifier: BSD-3-Clause

from pathlib import Path

from spack.package import *


class Biharm(CMakePackage, CudaPackage, PythonExtension):
    """A matrix-free multigrid solver for plates and other fourth-order problems on a box,
    on CPUs and GPUs with MPI."""

    # The source is the checkout that holds this recipe.
    git = Path(__file__).resolve().parents[3].as_uri()

    license("BSD-3-Clause")

    version("develop")

    variant("nccl", default=True, when="+cuda", description="Exchange between GPUs with NCCL")
    variant("netcdf", default=True, description="Read and write grids with libnetcdf")
    variant("python", default=False, description="Build the Python package")

    depends_on("c", type="build")
    depends_on("cxx", type="build", when="+cuda")
    depends_on("cmake@3.18:", type="build")

    depends_on("mpi")
    depends_on("hdf5@1.10.2: +mpi")
    depends_on("jansson")
    depends_on("muparser ~wide_char")
    # The program loads it on first use, which a static library does not allow.
    depends_on("netcdf-c +shared", when="+netcdf")

    with when("+cuda"):
        depends_on("cuda@12:")
        depends_on("nccl@2.14:", when="+nccl")
        conflicts("cuda_arch=none", msg="name the GPU, as in cuda_arch=80 for an A100")

    for arch in CudaPackage.cuda_arch_values:
        if int(arch.rstrip("af")) < 70:
            # Older devices lack the shared memory, and the room for kernel parameters.
            conflicts(f"cuda_arch={arch}", when="+cuda", msg="biharm needs cuda_arch=70 or later")
        else:
            depends_on(f"nccl cuda_arch={arch}", when=f"+cuda +nccl cuda_arch={arch}")

    with when("+python"):
        extends("python")
        with default_args(type=("build", "run")):
            depends_on("python@3.9:")
            depends_on("py-cffi")
            depends_on("py-numpy")
        with default_args(type="run"):
            depends_on("py-h5py")
            depends_on("py-matplotlib")

    requires("platform=linux", msg="biharm runs on Linux only")

    sanity_check_is_file = ("bin/biharm", "include/biharm.h")

    def cmake_args(self):
        spec = self.spec
        args = [
            self.define("MPI_C_COMPILER", spec["mpi"].mpicc),
            self.define_from_variant("BIHARM_PYTHON", "python"),
        ]
        # ON would mean "if it is found".
        for library in ("cuda", "nccl", "netcdf"):
            wish = "REQUIRED" if spec.satisfies(f"+{library}") else "OFF"
            args.append(self.define(f"BIHARM_{library.upper()}", wish))
        if spec.satisfies("+cuda"):
            args += [
                self.define("CMAKE_CUDA_COMPILER", spec["cuda"].prefix.bin.nvcc),
                self.define("CMAKE_CUDA_ARCHITECTURES", spec.variants["cuda_arch"].value),
            ]
        if spec.satisfies("+nccl"):
            args.append(self.define("NCCL_ROOT", spec["nccl"].prefix))
        if spec.satisfies("+python"):
            args.append(self.define("BIHARM_INSTALL_PYTHONDIR", python_platlib))
        return args

    def test_check(self):
        """solve known problems with the installed program"""
        Executable(self.prefix.bin.biharm)("check", "--degree", "2")
