"""A small grid file that claims a huge size is refused like any other bad file."""

import struct

import h5py
import numpy as np
import pytest
from program import BAD_INPUT, assert_refused


def write_npy(path):
    with path.open("wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (2**62, 2**62)}
        np.lib.format.write_array_header_1_0(file, header)
        file.write(bytes(64))


def write_classic(path):
    """No records, and then a list of very many dimensions."""
    path.write_bytes(b"CDF\x01" + struct.pack(">3i", 0, 10, 2**31 - 1) + bytes(64))


def write_hdf5(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("q", (2**29, 2**29), "f4", chunks=(4, 4))


@pytest.mark.parametrize("write", [write_npy, write_classic, write_hdf5])
def test_refused(biharm, write):
    write(biharm.folder / "huge")
    assert_refused(biharm.run("solve --level 1 --load-grid huge"), BAD_INPUT, "'huge'")
