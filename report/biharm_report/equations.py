"""Sets a benchmark's biharmonic rows beside those of Poisson's equation."""

import math
from typing import Any, Optional

from .benches import COLUMNS as BENCH_COLUMNS
from .benches import Bench
from .tables import Row, aligned, rows_as_csv
from .text import plain

Result = dict[str, Any]  # a row of a benchmark

# What two rows must share to be compared. Poisson's have no local solver.
CASE = ("dim", "precision", "kernel", "smoother", "solver", "degree")

COLUMNS = {
    **{name: BENCH_COLUMNS[name] for name in (*CASE[:4], "local_solver", *CASE[4:], "cells")},
    "poisson_cells": ("Poisson's cells", ""),
    "biharmonic": ("biharmonic", ".4g"),
    "poisson": ("Poisson", ".4g"),
    "ratio": ("ratio", ".2f"),
    "flags": BENCH_COLUMNS["flags"],
}


def converged(bench: Bench, equation: str) -> list[Result]:
    return [row for row in bench.only(equation).rows if "unconverged" not in row["flags"]]


def partner(plate: Result, candidates: list[Result]) -> Optional[Result]:
    """On the same mesh, or else on one within a factor of two in DoFs, as --dofs gives them."""

    def distance(row: Result) -> float:
        return 0 if row["cells"] == plate["cells"] else abs(math.log2(row["dofs"] / plate["dofs"]))

    alike = [row for row in candidates if all(row[name] == plate[name] for name in CASE)]
    near = [row for row in alike if distance(row) < 1]
    return min(near, key=distance) if near else None


def pairs(bench: Bench) -> list[tuple[Result, Result]]:
    candidates = converged(bench, "poisson")
    return [
        (plate, poisson)
        for plate in converged(bench, "biharmonic")
        if (poisson := partner(plate, candidates))
    ]


def ratios(bench: Bench) -> list[Row]:
    """The ratio is of DoFs per second: how many times slower the biharmonic kernel is."""
    rows = [
        {name: plate[name] for name in COLUMNS if name in plate}
        | {
            "poisson_cells": "" if poisson["cells"] == plate["cells"] else poisson["cells"],
            "biharmonic": plate["mdofs_per_second"],
            "poisson": poisson["mdofs_per_second"],
            "ratio": poisson["mdofs_per_second"] / plate["mdofs_per_second"],
        }
        for plate, poisson in pairs(bench)
    ]
    return sorted(rows, key=lambda row: [row[name] for name in (*CASE[:5], "local_solver")])


def as_text(benches: list[Bench]) -> str:
    return "".join(
        f"\n{plain(bench.path.name)}: MDoF/s of both equations, and Poisson's over the biharmonic\n"
        f"{aligned(rows, COLUMNS)}\n"
        for bench in benches
        if (rows := ratios(bench))
    )


def as_csv(benches: list[Bench]) -> Optional[str]:
    rows: list[Row] = [
        {"file": str(bench.path)} | row for bench in benches for row in ratios(bench)
    ]
    return rows_as_csv(rows) if rows else None
