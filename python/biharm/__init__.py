"""Plates and the biharmonic equation on a box, by matrix-free multigrid.

>>> import biharm
>>> result = biharm.solve(size=(2, 1), cells=(64, 32), boundary="supported", load=1e3)
>>> deflection = result.probe(1, 0.5)

`solve`, `modes` and `buckle` do what the commands of those names do. `Solver` sets up once for
many solves.
"""

from inspect import getdoc as _getdoc

from ._native import lib as _lib
from ._native import text_of as _text_of
from ._table import list_keywords as _list_keywords
from .errors import (
    BiharmWarning,
    ClosedError,
    Error,
    InputError,
    KeywordError,
    NotConvergedError,
    OutOfMemoryError,
    RunError,
)
from .fields import Field
from .functions import smooth
from .result import Result
from .solver import Solver, solve
from .spectra import Modes, buckle, modes

__all__ = [
    "BiharmWarning",
    "ClosedError",
    "Error",
    "Field",
    "InputError",
    "KeywordError",
    "Modes",
    "NotConvergedError",
    "OutOfMemoryError",
    "Result",
    "RunError",
    "Solver",
    "buckle",
    "modes",
    "smooth",
    "solve",
]

__version__ = _text_of(_lib.bh_version())

for _function in (solve, modes, buckle):
    _function.__doc__ = (_getdoc(_function) or "") + _list_keywords(_function.__name__)
