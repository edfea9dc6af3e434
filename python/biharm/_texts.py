"""Writes Python values as the texts that the program's options take, with every digit."""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._table import Option
from .errors import InputError, KeywordError


def is_number(value: Any) -> bool:
    if type(value) in (int, float):
        return True
    if isinstance(value, np.ndarray):
        return bool(value.ndim == 0 and value.dtype.kind in "iuf")
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _refuse(keyword: str, expected: str, value: Any) -> KeywordError:
    return KeywordError(f"`{keyword}` takes {expected}, not {value!r:.80}")


def _number(keyword: str, value: Any) -> str:
    if not is_number(value):
        raise _refuse(keyword, "real numbers", value)
    if isinstance(value, (int, np.integer)):
        return str(value)
    if not math.isfinite(value):
        raise InputError(f"`{keyword}` takes finite numbers, not {value}")
    return repr(float(value))


def _items(keyword: str, value: Any) -> list[Any]:
    if is_number(value):
        return [value]
    if not isinstance(value, Iterable) or isinstance(value, (bytes, set, Mapping)):
        raise _refuse(keyword, "a tuple of numbers", value)
    return list(value)


def _row(keyword: str, value: Any, separator: str = ",") -> str:
    if isinstance(value, str):
        return value
    items = _items(keyword, value)
    if keyword == "support" and items[2:] == [math.inf]:  # a rigid one, in a table with springs
        del items[2]
    return separator.join(_number(keyword, item) for item in items)


def _rows(keyword: str, value: Any) -> list[str]:
    items = _items(keyword, value)
    rows = [items] if items and is_number(items[0]) else items
    return [_row(keyword, row) for row in rows]


def _faces(kinds: Mapping[str, str]) -> str:
    return ",".join(f"{face}={kind}".removeprefix("others=") for face, kind in kinds.items())


def _text(keyword: str, option: Option, value: Any) -> str:
    if option.form == "flag":
        if not isinstance(value, (bool, np.bool_)):
            raise _refuse(keyword, "True or False", value)
        return "true" if value else "false"
    if option.form in ("extents", "tuple") or option.argument == "LIST":
        return _row(keyword, value, "x" if option.form == "extents" else ",")
    if option.form == "number" or option.argument == "EXPR":
        return _number(keyword, value)
    if option.argument.startswith("FILE") and isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if keyword == "boundary" and isinstance(value, Mapping):
        return _faces(value)
    raise _refuse(keyword, "a path" if option.argument.startswith("FILE") else "a string", value)


def texts_of(keyword: str, option: Option, value: Any) -> list[str]:
    """One text, or for a repeatable option any number. A string is taken as the program would."""
    if isinstance(value, str):
        texts = [value]
    elif option.form == "tuples":
        texts = _rows(keyword, value)
    else:
        texts = [_text(keyword, option, value)]
    if any("\0" in text for text in texts):
        raise InputError(f"`{keyword}` has a null character; remove it")
    return texts
