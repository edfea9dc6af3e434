"""The CUDA back end, here emulated, reads nodal arrays where they are."""

import ctypes
from pathlib import Path

import biharm
import numpy as np
import pytest
from mock_arrays import ByDLPack, ByInterface, driver_count

NATIVE = ctypes.CDLL(str(Path(biharm.__file__).with_name("libbiharm_native.so")))
NATIVE.emulated_upload.restype = ctypes.c_void_p
PLATE = {"cells": (4, 3), "degree": 2, "threads": 1}


@pytest.mark.parametrize("protocol", [ByInterface, ByDLPack])
def test_a_load_stays_on_the_device(protocol):
    load = np.random.default_rng(3).random((7, 9))
    with biharm.Solver(**PLATE, backend="cpu") as solver:
        expected = solver.solve(nodal_load=load).u
    address = NATIVE.emulated_upload(
        ctypes.c_void_p(load.ctypes.data), ctypes.c_size_t(load.nbytes)
    )
    waits, copies = driver_count("waits"), driver_count("copies")
    with biharm.Solver(**PLATE, backend="cuda") as solver:
        in_place = solver.solve(nodal_load=protocol(load, address))
        assert (driver_count("waits"), driver_count("copies")) == (waits + 1, copies)
        converted = solver.solve(nodal_load=protocol(np.asfortranarray(load)))
        assert driver_count("copies") == copies + 1
    NATIVE.emulated_free(ctypes.c_void_p(address))
    for result in (in_place, converted):
        np.testing.assert_allclose(result.u, expected, atol=1e-7 * expected.max())
