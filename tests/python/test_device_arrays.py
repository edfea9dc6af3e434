"""Arrays on a mock GPU reach the CPU back end only as copies."""

import biharm
import numpy as np
import pytest
from mock_arrays import ByDLPack, ByInterface, driver_count

pytestmark = pytest.mark.filterwarnings("ignore::biharm.BiharmWarning")

PLATE = {"cells": (3, 2), "degree": 2, "poisson_ratio": 0.3, "backend": "cpu"}
VALUES = 1 + np.random.default_rng(2).random((5, 7))


@pytest.mark.parametrize("keyword", ["load", "rigidity", "nodal_load", "initial"])
@pytest.mark.parametrize("protocol", [ByInterface, ByDLPack])
def test_any_type_and_strides(protocol, keyword):
    strided = np.repeat(VALUES, 2, axis=1)[::-1, ::2]
    for array in (VALUES, np.asfortranarray(VALUES, "f4"), (9 * VALUES).astype("i2"), strided):
        waits = driver_count("waits")
        result = biharm.solve(**PLATE, **{keyword: protocol(array)})
        np.testing.assert_array_equal(result.u, biharm.solve(**PLATE, **{keyword: array}).u)
        assert driver_count("waits") == waits + 1
    assert driver_count("pushed") == driver_count("retained") == 0


def test_dlpack_on_the_host_needs_no_driver():
    copies = driver_count("copies")
    result = biharm.solve(**PLATE, load=ByDLPack(VALUES, device=1))
    assert result.total_force == pytest.approx(VALUES.mean())
    assert driver_count("copies") == copies


@pytest.mark.parametrize(
    ("array", "words"),
    [
        (ByInterface(VALUES + 0j), "real numbers"),
        (ByDLPack(VALUES + 0j), "real numbers"),
        (ByDLPack(VALUES, device=10), "no CUDA GPU"),
        (ByInterface(VALUES, address=0), "cuPointerGetAttribute gave the CUDA error 1"),
        (ByInterface(VALUES[1:]), "has the shape"),
    ],
)
def test_refusals(array, words):
    with pytest.raises(biharm.Error, match=words):
        biharm.solve(**PLATE, nodal_load=array)


def test_without_a_driver(monkeypatch):
    def missing():
        raise OSError

    monkeypatch.setattr("biharm._cuda._driver", missing)
    with pytest.raises(biharm.InputError, match=r"`load` is on a GPU, but .* no CUDA driver"):
        biharm.solve(**PLATE, load=ByInterface(VALUES))
