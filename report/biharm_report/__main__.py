"""The command line."""

import argparse
import io
import sys
from pathlib import Path
from typing import Any, Union

from . import benches, equations, tables
from .benches import Bench
from .files import UnreadableError, read_file
from .modes import Modes
from .outputs import CollisionError, check_outputs, write_files
from .runs import Run
from .series import find_series
from .text import plain


def complain(message: str) -> None:
    print(f"biharm-report: {plain(message)}", file=sys.stderr)


def list_files(names: list[Path]) -> list[Path]:
    paths = [p for name in names for p in (sorted(name.glob("*.h5")) if name.is_dir() else [name])]
    return list(dict.fromkeys(paths))


def read_all(paths: list[Path]) -> list[Union[Run, Bench, Modes]]:
    stored = []
    for path in paths:
        try:
            stored.append(read_file(path))
        except UnreadableError as cause:
            complain(f"skipping '{path}': {cause}")
    return stored


def compose_report(stored: list[Union[Run, Bench, Modes]]) -> dict[str, Any]:
    """The content of each file, by name."""
    # Matplotlib loads slowly; --help needs none.
    from . import bench_plots, equation_plots, mode_plots, plots

    contents: dict[str, Any] = {}
    if runs := [item for item in stored if isinstance(item, Run)]:
        series = find_series(runs)
        contents["runs.txt"] = tables.as_text(runs, series) + "\n"
        if not any(run.timed for run in runs):
            contents["runs.txt"] += "\nNo run has times per level; for those, add --timers on.\n"
        contents["runs.csv"] = tables.as_csv(runs, series)
        contents |= plots.all_figures(runs, series)
    if found := [item for item in stored if isinstance(item, Bench)]:
        contents["bench.txt"] = benches.as_text(found) + "\n" + equations.as_text(found)
        contents["bench.csv"] = benches.as_csv(found)
        contents |= bench_plots.all_figures(found)
        contents["bench-equations.csv"] = equations.as_csv(found)
        contents["bench-equations.png"] = equation_plots.comparison(found)
    if spectra := [item for item in stored if isinstance(item, Modes)]:
        contents["modes.txt"] = "\n".join(modes.as_text() for modes in spectra)
        contents |= mode_plots.all_figures(spectra)
    return contents


def write_report(contents: dict[str, Any], folder: Path, inputs: list[Path]) -> None:
    check_outputs([folder / name for name in contents], inputs)
    print(*(text for name, text in contents.items() if name.endswith(".txt")), sep="\n")
    write_files(folder, contents)
    print(f"Wrote {', '.join(name for name in contents if contents[name])} in {plain(folder)}")


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="biharm-report", description="Tables and plots from biharm's runs and benchmarks."
    )
    parser.add_argument(
        "files", nargs="+", type=Path, metavar="FILE.h5", help="or a folder of them"
    )
    parser.add_argument(
        "--output", type=Path, default=Path("biharm-report"), metavar="FOLDER", help="[%(default)s]"
    )
    arguments = parser.parse_args()

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # the terminal may not know a letter

    paths = list_files(arguments.files)
    stored = read_all(paths)
    if not stored:
        complain(
            "error: no run could be read; "
            "name files from the --output of biharm solve or biharm bench"
        )
        return 2
    try:
        write_report(compose_report(stored), arguments.output, paths)
    except (CollisionError, OSError) as cause:
        complain(f"error: {cause}; choose another --output")
        return 2 if isinstance(cause, CollisionError) else 1
    return 1 if len(stored) < len(paths) else 0


if __name__ == "__main__":
    sys.exit(main())
