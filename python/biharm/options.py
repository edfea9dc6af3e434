"""The keywords and their types, for editors and type checkers. None leaves a keyword out."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypedDict, Union

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from typing_extensions import TypeAlias


class HostArray(Protocol):
    def __array__(self) -> Any: ...


class CudaArray(Protocol):
    @property
    def __cuda_array_interface__(self) -> Any: ...


class DLPackArray(Protocol):
    def __dlpack_device__(self) -> Any: ...


class Solution(Protocol):
    @property
    def u(self) -> Any: ...


class Communicator(Protocol):
    """One of mpi4py's."""

    def py2f(self) -> int: ...


Array: TypeAlias = NDArray[np.float64]
AnyArray: TypeAlias = Union[HostArray, CudaArray, DLPackArray, Sequence[Sequence[Any]]]
ArrayLike: TypeAlias = Union[float, Sequence[float], AnyArray]
Function: TypeAlias = Callable[..., Any]
File: TypeAlias = Union[str, os.PathLike[str]]
Formula: TypeAlias = Union[float, str, Function]
Grid: TypeAlias = Union[File, AnyArray]
Numbers: TypeAlias = Union[Sequence[float], HostArray, str]
Rows: TypeAlias = Union[Numbers, Sequence[Numbers]]
Quantity: TypeAlias = Literal["u", "mxx", "myy", "mxy", "qx", "qy"]
Registration: TypeAlias = Literal["pixel", "node"]
Edge: TypeAlias = Literal["clamped", "supported", "free", "symmetric", "periodic"]


class PlateOptions(TypedDict, total=False):
    """The plate, its mesh and the machine, for all calls."""

    dim: int | None
    degree: int | None
    level: int | None
    cells: Numbers | None
    size: Numbers | None
    origin: Numbers | None
    breaks_x: Numbers | None
    breaks_y: Numbers | None
    refine_at: Rows | None
    refine_edges: int | None
    boundary: Edge | str | Mapping[str, str] | None
    support: Rows | None
    rigidity: Formula | Grid | None
    rigidity_grid: Grid | None
    young: float | None
    thickness: Formula | Grid | None
    thickness_grid: Grid | None
    opening: Rows | None
    tension: float | Numbers | None
    foundation: Formula | Grid | None
    foundation_grid: Grid | None
    poisson_ratio: float | None
    registration: Literal["auto", "pixel", "node"] | None
    penalty: float | None
    boundary_penalty: float | None
    precision: Literal["mixed", "double"] | None
    tol: float | None
    max_iterations: int | None
    backend: Literal["auto", "cpu", "cuda"] | None
    transport: Literal["auto", "nccl", "cuda-mpi", "host-mpi"] | None
    launch: Literal["auto", "graph", "kernels"] | None
    threads: int | None
    grid: Numbers | None
    gather_below: float | None
    simd: Literal["auto", "portable", "avx2", "avx512"] | None
    config: File | None


class DataOptions(TypedDict, total=False):
    """What may change from solve to solve: the keywords of `Solver.solve`."""

    problem: Literal["plate", "sine"] | None
    load: Formula | Grid | None
    load_grid: Grid | None
    load_file: str | None
    nodal_load: AnyArray | Solution | None
    point_load: Rows | None
    patch_load: Rows | None
    disc_load: Rows | None
    line_load: Rows | None
    value: Formula | None
    slope: Formula | None
    curvature: Formula | None
    edge_force: Formula | None
    edge_moment: Formula | None
    exact: Formula | None
    probe: Rows | None
    no_mesh_error: bool | None
    repeat: int | None
    initial: File | AnyArray | Solution | None
    output: File | None
    no_solution: bool | None
    export: File | None
    export_grid: Numbers | None


class SolverOptions(PlateOptions, DataOptions, total=False):
    """The keywords of `biharm.Solver`."""

    equation: Literal["biharmonic", "poisson"] | None
    preset: Literal["default", "paper"] | None
    solver: Literal["cg", "gmres", "fmg"] | None
    restart: int | None
    start: Literal["auto", "zero", "coarse"] | None
    cycle: Literal["auto", "v", "lean"] | None
    smoother: Literal["mvs", "avs", "avs-atomic"] | None
    steps: int | None
    omega: float | None
    local_solver: Literal["fdm-corrected", "fdm", "exact"] | None
    coarse_solver: Literal["patch", "smoother"] | None
    stop: Literal["error", "residual"] | None
    timers: Literal["auto", "on", "off"] | None


class SolveOptions(SolverOptions, total=False):
    """The keywords of `biharm.solve`."""

    accuracy: float | None
    most_dofs: float | None


class ModesOptions(PlateOptions, total=False):
    """The keywords of `biharm.modes`."""

    count: int | None
    mass: float | None
    density: float | None
    output: File | None


class BuckleOptions(PlateOptions, total=False):
    """The keywords of `biharm.buckle`."""

    count: int | None
    compression: Numbers
    output: File | None
