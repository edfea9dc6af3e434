"""Gives a job the values of a call's keywords. All of this is local."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from ._arrays import grid_of, nodal_pointer
from ._job import Job
from ._mesh import Mesh
from ._native import doubles, ffi, lib
from ._table import Option, check_keywords, options_of
from ._texts import is_number, texts_of
from .errors import InputError, KeywordError
from .fields import Field
from .functions import Callback, Smooth, on_grid


def _is_nodal(keyword: str, value: Any) -> bool:
    if keyword == "initial":
        return value is not None and not isinstance(value, (str, os.PathLike))
    return keyword == "nodal_load" and value is not None


def _set(job: Job, keyword: str, option: Option, texts: list[str]) -> list[Any]:
    """Returns the list of what must stay alive for this option."""
    earlier = job.typed.setdefault(option.name, keyword)
    if earlier != keyword:
        raise InputError(f"`{earlier}` and `{keyword}` both set `{option.name}`; give only one")
    kept: list[Any] = [os.fsencode(text) for text in texts]
    job.kept[option.name] = kept
    for text in kept:
        job.call_locally(lib.bhpy_set, job.handle, option.name.encode(), text)
    return kept


def _set_function(job: Job, keyword: str, option: Option, function: Any) -> None:
    kept = _set(job, keyword, option, ["<function>"])
    kept.append(ffi.new_handle(Callback(keyword, function)))
    is_smooth = isinstance(function, Smooth)
    lib.bhpy_supply_function(job.handle, option.name.encode(), on_grid, kept[-1], is_smooth)


def _set_grid(job: Job, keyword: str, option: Option, value: Any) -> None:
    array = grid_of(keyword, value)
    kept = _set(job, keyword, option, [f"{keyword} array"])
    kept.append(doubles(array))
    lib.bhpy_supply_grid(job.handle, option.name.encode(), kept[-1], array.ndim, array.shape)


def _set_any(job: Job, keyword: str, value: Any) -> None:
    table = options_of(job.command)
    option = table[keyword]
    if _is_nodal(keyword, value):
        _set(job, keyword, option, ["<array>"])
        lib.bhpy_supply_nodes(job.handle, option.name.encode(), ffi.NULL)
        return
    if option.argument == "EXPR" and not isinstance(value, str) and not is_number(value):
        if callable(value):
            _set_function(job, keyword, option, value)
            return
        if f"{keyword}_grid" not in table:
            raise KeywordError(
                f"`{keyword}` takes a number, a formula or a function, not {type(value).__name__}"
            )
        option = table[f"{keyword}_grid"]
    if option.argument == "FILE[:VARIABLE]" and not isinstance(value, (str, os.PathLike)):
        _set_grid(job, keyword, option, value)
        return
    if option.argument.startswith("FILE"):
        job.use_files()
    _set(job, keyword, option, texts_of(keyword, option, value))


def _forgo_default_load(job: Job) -> None:
    """An empty list of loads sets no option, which would leave the load at its default of 1."""
    empty = [job.typed[name] for name in job.typed if name.endswith("-load") and not job.kept[name]]
    if not empty or "load" in job.typed:
        return
    if "config" in job.typed:
        raise InputError(f"`{empty[0]}` is empty; leave it out beside `config`, or give `load` too")
    _set_any(job, "load", 0)


def set_keywords(job: Job, keywords: Mapping[str, Any]) -> None:
    """None counts as not given. Nodal arrays must wait for the mesh, and `supply_nodal_arrays`."""
    check_keywords(job.command, keywords)
    for keyword, value in keywords.items():
        if value is not None:
            _set_any(job, keyword, value)
    _forgo_default_load(job)


def forget_solve(job: Job) -> None:
    lib.bhpy_forget_solve(job.handle)
    table = options_of(job.command)
    for name in [name for name in job.typed if table[name.replace("-", "_")].per_solve]:
        del job.typed[name]
        job.kept.pop(name, None)


def supply_nodal_arrays(job: Job, keywords: Mapping[str, Any], mesh: Mesh) -> None:
    for keyword, name in (("nodal_load", "load-file"), ("initial", "initial")):
        value = keywords.get(keyword)
        if _is_nodal(keyword, value):
            values = value.u if isinstance(value, Field) else value
            pointer, owner = nodal_pointer(keyword, values, mesh.block_shape, mesh.backend)
            job.kept[name].append(owner)
            lib.bhpy_supply_nodes(job.handle, name.encode(), pointer)
