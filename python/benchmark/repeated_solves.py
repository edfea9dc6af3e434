"""Times a repeated solve from Python against the same from C, on one thread.

    cmake --build build --target biharm_python time_loop
    PYTHONPATH=build/python-package python3 python/benchmark/repeated_solves.py build

Both sides set a load, solve and read the solution. They take turns in one process, and the ratio
is the median over the turns, of processor time.
"""

from __future__ import annotations

import ctypes
import statistics
import sys
import time
from pathlib import Path
from typing import Any

import biharm
import numpy as np

TURNS, SECONDS_PER_TURN = 31, 0.03


def compare(library: Any, cells: int, is_nodal: bool) -> str:
    with biharm.Solver(cells=(cells, cells), threads=1, backend="cpu") as solver:
        load = np.sin(3 * solver.x) * solver.y[:, None]
        data: Any = {"nodal_load": load} if is_nodal else {"load": 1}
        pointer = ctypes.c_void_p(load.ctypes.data if is_nodal else None)
        loop = ctypes.c_void_p(library.time_loop_open(cells))
        solves, times = 1, []
        for _ in range(TURNS + 1):
            start = time.process_time()
            from_c = library.time_loop_run(loop, pointer, solves)
            middle = time.process_time()
            for _ in range(solves):
                u = solver.solve(**data).u
            times.append(((middle - start) / solves, (time.process_time() - middle) / solves))
            solves = max(1, round(SECONDS_PER_TURN / times[-1][0]))
        np.testing.assert_allclose(u, np.ctypeslib.as_array(from_c, u.shape), atol=1e-12)
        library.time_loop_close(loop)
    in_c = statistics.median(c for c, _ in times[1:])
    ratio = statistics.median(python / c for c, python in times[1:])
    kind = "nodal" if is_nodal else "number"
    return f"{u.size:>9} {kind:>7} {1e3 * in_c:9.2f} {100 * (ratio - 1):+8.1f}%"


def main() -> None:
    library = ctypes.CDLL(str(Path(sys.argv[1], "python", "native", "libtime_loop.so").resolve()))
    library.time_loop_open.restype = ctypes.c_void_p
    library.time_loop_run.restype = ctypes.POINTER(ctypes.c_double)
    print("     DoFs    load  C, in ms    Python")
    for cells in (16, 32, 64, 128, 256):
        for is_nodal in (False, True):
            print(compare(library, cells, is_nodal), flush=True)


if __name__ == "__main__":
    main()
