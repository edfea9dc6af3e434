"""Loads the native part. `lib` has the functions of native.h, and those of biharm.h below."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import cffi

_LIBRARY_DECLARATIONS = """
typedef int bh_status, bh_quantity;
typedef struct bh_solver bh_solver;
typedef struct { char message[1024]; } bh_error;
typedef struct { int64_t first[3], count[3]; } bh_block;
typedef struct { int64_t count[3]; const double *x[3]; double normal[3]; int derivative[3]; }
    bh_grid;
typedef struct { bh_quantity quantity; double point[3], value, mesh_error; } bh_reading;

const char *bh_version(void);
bh_status bh_get_solution(bh_solver *, const bh_block *, double *, bh_error *);
bh_status bh_get_quantity(bh_solver *, bh_quantity, const bh_block *, double *, bh_error *);
bh_status bh_probe_readings(bh_solver *, int64_t, bh_reading *, bh_error *);
bh_status bh_estimate_mesh_errors(bh_solver *, int64_t, bh_reading *, bh_error *);
bh_status bh_sample(bh_solver *, bh_quantity, const bh_grid *, double *, bh_error *);

extern char **environ;
"""

_FOLDER = Path(__file__).parent

ffi: Any = cffi.FFI()
ffi.cdef(_LIBRARY_DECLARATIONS + (_FOLDER / "native.h").read_text(encoding="utf-8"))
try:
    # It must stay loaded, since it ends MPI after Python has ended.
    lib: Any = ffi.dlopen(str(_FOLDER / "libbiharm_native.so"), ffi.RTLD_NOW | ffi.RTLD_NODELETE)
except OSError as cause:
    raise ImportError(
        f"biharm's native part does not load: {cause}. Install the package with pip, and load the "
        "MPI and HDF5 that it was built with."
    ) from cause

_DOUBLES = ffi.typeof("double[]")


def text_of(characters: Any) -> str:
    data: bytes = ffi.string(characters)
    return data.decode(errors="replace")


def take_json(text: Any) -> Any:
    """Parses and frees what the native part has written. NULL gives None."""
    if not text:
        return None
    try:
        return json.loads(text_of(text))
    finally:
        lib.bhpy_free(text)


def doubles(array: Any) -> Any:
    """A pointer to the values of a contiguous float64 array, which it keeps alive."""
    return ffi.from_buffer(_DOUBLES, array)
