"""The command line."""

import argparse
import sys
from pathlib import Path
from typing import Any, Union

from . import benches, tables
from .benches import Bench
from .files import UnreadableError, read_file
from .runs import Run
from .series import find_series


def read_all(names: list[Path]) -> tuple[list[Union[Run, Bench]], int]:
    """The runs and benchmarks, and how many files gave none."""
    paths = [p for name in names for p in (sorted(name.glob("*.h5")) if name.is_dir() else [name])]
    stored = []
    for path in dict.fromkeys(paths):
        try:
            stored.append(read_file(path))
        except UnreadableError as cause:
            print(f"biharm-report: skipping '{path}': {cause}", file=sys.stderr)
    return stored, len(set(paths)) - len(stored)


def write_part(folder: Path, stem: str, text: str, csv: str, figures: dict[str, Any]) -> list[str]:
    """Prints the text too, and returns the names of the files."""
    print(text, end="\n\n")
    folder.mkdir(parents=True, exist_ok=True)
    contents = {f"{stem}.txt": text + "\n", f"{stem}.csv": csv}
    for name, content in contents.items():
        (folder / name).write_text(content, errors="surrogateescape")
    for name, figure in figures.items():
        (folder / name).unlink(missing_ok=True)  # it may be from other runs
        if figure:
            figure.savefig(folder / name, dpi=110)
    return [*contents, *(name for name, figure in figures.items() if figure)]


def write_report(stored: list[Union[Run, Bench]], folder: Path) -> None:
    from . import bench_plots, plots  # Matplotlib takes a while to load; --help does not need it

    names = []
    if runs := [item for item in stored if isinstance(item, Run)]:
        series = find_series(runs)
        texts = tables.as_text(runs, series), tables.as_csv(runs, series)
        names += write_part(folder, "runs", *texts, plots.all_figures(runs, series))
    if found := [item for item in stored if isinstance(item, Bench)]:
        texts = benches.as_text(found), benches.as_csv(found)
        names += write_part(folder, "bench", *texts, bench_plots.all_figures(found))
    print(f"Wrote {', '.join(names)} in {folder}")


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

    stored, unreadable = read_all(arguments.files)
    if not stored:
        print(
            "biharm-report: error: no run could be read; "
            "name files from the --output of biharm solve or biharm bench",
            file=sys.stderr,
        )
        return 2
    try:
        write_report(stored, arguments.output)
    except OSError as cause:
        print(f"biharm-report: error: {cause}; choose another --output", file=sys.stderr)
        return 1
    return 1 if unreadable else 0


if __name__ == "__main__":
    sys.exit(main())
