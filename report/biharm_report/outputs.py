"""Writes the report's files."""

import os
from collections.abc import Hashable
from pathlib import Path
from typing import Any


class CollisionError(Exception):
    """An output that is an input, or another output."""


def identity(path: Path) -> Hashable:
    """Equal for all names of one file, which need not exist yet."""
    try:
        about = path.stat()
    except OSError:
        return os.path.realpath(path)
    return about.st_dev, about.st_ino


def check_outputs(outputs: list[Path], inputs: list[Path]) -> None:
    taken = {identity(path): f"the input '{path}'" for path in inputs}
    for path in outputs:
        if identity(path) in taken:
            raise CollisionError(f"'{path}' would replace {taken[identity(path)]}")
        taken[identity(path)] = f"the output '{path}'"


def write_files(folder: Path, contents: dict[str, Any]) -> None:
    """Each content is a text, a figure, or None for one that these runs do not have."""
    Path(os.path.realpath(folder)).mkdir(parents=True, exist_ok=True)
    for name, content in contents.items():
        if content is None:
            (folder / name).unlink(missing_ok=True)  # it may be from other runs
        elif isinstance(content, str):
            (folder / name).write_text(content, encoding="utf-8")
        else:
            content.savefig(folder / name, dpi=110)
