"""The runs as text and as CSV."""

import csv
import io
from typing import Optional, Union

from .runs import Run
from .series import Series
from .text import csv_cell, plain

Row = dict[str, Union[str, int, float]]

# The text's columns: heading and format.
COLUMNS = {
    "ranks": ("ranks", "d"),
    "threads": ("threads", "d"),
    "cells": ("cells", ""),
    "degree": ("degree", ""),
    "dofs": ("DoFs", ".3g"),
    "iterations": ("iterations", "d"),
    "solve_seconds": ("seconds", ".4g"),
    "mdofs_per_second": ("MDoF/s", ".4g"),
    "speed_up": ("speed-up", ".2f"),
    "efficiency": ("efficiency", ".0%"),
    "file": ("file", ""),
    "flags": ("flags", ""),
}


def row_of(run: Run, series: Optional[Series]) -> Row:
    return {
        "scaling": series.kind if series else "",
        "series": series.label if series else "",
        "file": str(run.path),
        "backend": run.method["backend"],
        "ranks": run.ranks,
        "threads": run.threads,
        "cells": "x".join(map(str, run.cells)),
        "degree": run.method["degree"],
        "dofs": run.dofs,
        "iterations": run.iterations,
        "setup_seconds": run.setup_seconds,
        "solve_seconds": run.seconds,
        "mdofs_per_second": run.dofs / run.seconds / 1e6,
        "speed_up": series.speed_up(run) if series else "",
        "efficiency": series.efficiency(run) if series else "",
        "flags": " ".join(run.flags),
    }


def sections(runs: list[Run], all_series: list[Series]) -> list[tuple[str, list[Row]]]:
    found = [
        (f"{s.kind.capitalize()} scaling: {s.label}", [row_of(run, s) for run in s.runs])
        for s in all_series
    ]
    single = [row_of(run, None) for run in runs if all(run not in s.runs for s in all_series)]
    return [*found, ("Runs in no series", single)] if single else found


def aligned(rows: list[Row], columns: dict[str, tuple[str, str]]) -> str:
    names = [name for name in columns if any(row[name] != "" for row in rows)]
    lines = [[columns[name][0] for name in names]]
    lines += [
        ["" if row[name] == "" else plain(format(row[name], columns[name][1])) for name in names]
        for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*lines)]
    sides = ["<" if name in ("file", "flags") else ">" for name in names]
    return "\n".join(
        "  ".join(
            f"{cell:{side}{width}}" for cell, side, width in zip(line, sides, widths)
        ).rstrip()
        for line in lines
    )


def as_text(runs: list[Run], series: list[Series]) -> str:
    return "\n\n".join(
        f"{plain(title)}\n{aligned(rows, COLUMNS)}" for title, rows in sections(runs, series)
    )


def rows_as_csv(rows: list[Row]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    for row in rows:
        texts = {name: value for name, value in row.items() if isinstance(value, str)}
        writer.writerow(row | {name: csv_cell(texts[name], name == "file") for name in texts})
    return text.getvalue()


def as_csv(runs: list[Run], series: list[Series]) -> str:
    return rows_as_csv([row for _, section in sections(runs, series) for row in section])
