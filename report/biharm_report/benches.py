"""One stored benchmark, and its tables."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .tables import Row, aligned, rows_as_csv
from .text import plain

# The text's columns: heading and format.
COLUMNS = {
    "dim": ("dim", "d"),
    "degree": ("degree", "d"),
    "cells": ("cells", ""),
    "precision": ("precision", ""),
    "kernel": ("kernel", ""),
    "smoother": ("smoother", ""),
    "local_solver": ("local solver", ""),
    "equation": ("equation", ""),
    "solver": ("solver", ""),
    "dofs": ("DoFs", ".3g"),
    "seconds": ("seconds", ".3g"),
    "mdofs_per_second": ("MDoF/s", ".4g"),
    "roofline_share": ("of roofline", ".0%"),
    "bound": ("bound", ""),
    "iterations": ("iterations", ".0f"),
    "cost": ("cost", ".0f"),
    "flags": ("flags", ""),
}


@dataclass(frozen=True, eq=False)
class Bench:
    path: Path
    machine: str
    peak_flops: dict[str, float]  # per second, by the rows' precision
    bytes_per_second: float  # NaN if it was not measured
    rows: list[dict[str, Any]]  # "" where a column does not apply
    skipped: list[str]

    @property
    def title(self) -> str:
        return f"{self.path.name}: {self.machine}"

    def only(self, equation: str) -> "Bench":
        return replace(self, rows=[row for row in self.rows if row["equation"] == equation])


def describe_machine(root: Any, emulated: bool) -> str:
    ranks, threads = int(root["ranks"]), int(root["threads"])
    words = [root["devices"][0], f"{ranks} rank{'s' * (ranks > 1)}"]
    if root["backend"] == "cpu":
        words += [f"{threads} thread{'s' * (threads > 1)}", root["simd"]]
    return ", ".join(words + ["EMULATED: not the times of a GPU"] * emulated)


def read_column(dataset: Any) -> list[Any]:
    values = (dataset.asstr(errors="surrogateescape") if dataset.dtype.kind == "O" else dataset)[
        :
    ].tolist()
    return ["" if isinstance(value, float) and math.isnan(value) else value for value in values]


def parse_bench(path: Path, file: Any) -> Bench:
    group, peaks = file["bench"], file["peaks"].attrs
    names = [*(name for name in COLUMNS if name != "flags"), "flops", "bytes", "converged"]
    if "equation" not in group:  # as in the files of earlier releases
        names.remove("equation")
    rows = [dict(zip(names, row)) for row in zip(*(read_column(group[name]) for name in names))]
    emulated = bool(group.attrs["emulated"])
    for row in rows:
        row.setdefault("equation", "biharmonic")
        row["cells"] = "x".join(map(str, row["cells"][: row["dim"]]))
        flags = ["unconverged"] * (row.pop("converged") == 0) + ["emulated"] * emulated
        row["flags"] = " ".join(flags)
    return Bench(
        path=path,
        machine=describe_machine(file.attrs, emulated),
        peak_flops={
            "mixed": float(peaks["single_flops_per_second"]),
            "double": float(peaks["double_flops_per_second"]),
        },
        bytes_per_second=float(peaks.get("bytes_per_second", math.nan)),
        rows=rows,
        skipped=read_column(group["skipped"]) if "skipped" in group else [],
    )


def section(bench: Bench) -> str:
    peaks = (
        f"Peak: {bench.peak_flops['mixed'] / 1e9:.4g} Gflop/s in single precision, "
        f"{bench.peak_flops['double'] / 1e9:.4g} in double"
    )
    if not math.isnan(bench.bytes_per_second):
        peaks += f", {bench.bytes_per_second / 1e9:.4g} GB/s"
    skipped = [f"Skipped: {plain(cause)}" for cause in bench.skipped]
    return "\n".join([plain(bench.title), peaks, aligned(bench.rows, COLUMNS), *skipped])


def as_text(benches: list[Bench]) -> str:
    return "\n\n".join(map(section, benches))


def as_csv(benches: list[Bench]) -> str:
    rows: list[Row] = [{"file": str(bench.path)} | row for bench in benches for row in bench.rows]
    return rows_as_csv(rows)
