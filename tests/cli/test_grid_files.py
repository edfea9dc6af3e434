"""--load-grid on files as NumPy, h5py, xarray, GMT and spreadsheets write them. The expected
results are those of the same pixels given as patch loads, or of the same nodes as a formula."""

import functools
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from program import BAD_INPUT, Program, assert_refused

BOX = "--origin 10,20 --size 2.5x1 --cells 3x2 --degree 3 --tol 1e-13 --threads 1"
MESH = f"{BOX} --probe 10.6,20.3 --probe 11.9,20.8"
X, Y = 10.25 + 0.5 * np.arange(5), 20.125 + 0.25 * np.arange(4)
LOAD = np.random.default_rng(1).integers(1, 100, (4, 5)) + 0.5
NODES_X, NODES_Y = np.linspace(10, 12.5, 6), np.linspace(20, 21, 5)
NODAL_LOAD, FORMULA = np.outer(NODES_Y - 19, NODES_X - 9), "--load (x-9)*(y-19)"


def patches(load):
    return " ".join(
        f"--patch-load {x - 0.25},{y - 0.125},{x + 0.25},{y + 0.125},{load[j, i]}"
        for j, y in enumerate(Y)
        for i, x in enumerate(X)
    )


PATCHES = patches(LOAD)


def outcome(report):
    return [report["total_force"], *(probe["value"] for probe in report["probes"])]


@functools.cache
def expected(options):
    with tempfile.TemporaryDirectory() as folder:
        return outcome(Program(os.environ["BIHARM"], Path(folder)).solve(options))


def assert_reads(biharm, grid, like=PATCHES, ranks=1, mesh=MESH):
    report = biharm.solve(f"{mesh} --load-grid {grid}", ranks)
    assert outcome(report) == pytest.approx(expected(f"{mesh} {like}"), rel=1e-10)


def assert_refuses(biharm, grid, *words):
    assert_refused(biharm.run(f"solve {MESH} --load-grid {grid}"), BAD_INPUT, *words)


@pytest.fixture(autouse=True)
def _in_the_folder(biharm, monkeypatch):
    monkeypatch.chdir(biharm.folder)


@pytest.fixture
def xr():
    pytest.importorskip("netCDF4")
    return pytest.importorskip("xarray")


@pytest.fixture
def dataset(xr):
    return xr.Dataset({"q": (("y", "x"), LOAD.copy())}, {"x": X, "y": Y})


def cut(name, count):
    os.truncate(name, Path(name).stat().st_size - count)


# NumPy


@pytest.mark.parametrize(
    ("dtype", "order", "version"),
    [("<f8", "C", 1), (">f4", "F", 2), ("<f2", "C", 3), ("g", "F", 1), (">i2", "C", 1),
     ("<u8", "F", 1), ("?", "C", 1)],
)  # fmt: skip
def test_npy(biharm, dtype, order, version):
    values = {"i": -LOAD, "b": LOAD > 50}.get(np.dtype(dtype).kind, LOAD).astype(dtype, order)
    with Path("no suffix").open("wb") as file:
        np.lib.format.write_array(file, values, (version, 0))
    assert_reads(biharm, "'no suffix'", patches(values.astype(float)))


def test_nodes_without_coordinates_reach_the_faces(biharm):
    np.save("q.npy", NODAL_LOAD)
    assert_reads(biharm, "q.npy --registration node", FORMULA)


@pytest.mark.parametrize(
    ("values", "missing_bytes", "words"),
    [
        (LOAD, 20, ["truncated", "x = 11.25, y = 20.875, index [3, 2]"]),
        (np.where(LOAD[1, 2] == LOAD, np.nan, LOAD), 0, ["NaN at x = 11.25, y = 20.375"]),
        (LOAD + 1j, 0, ["no real numbers"]),
        (np.ones((2, 3, 4)), 0, ["(2, 3, 4)", "2D"]),
    ],
)
def test_bad_npy(biharm, values, missing_bytes, words):
    np.save("q.npy", values)
    cut("q.npy", missing_bytes)
    assert_refuses(biharm, "q.npy", *words)


# HDF5


def test_hdf5_scales_transposed_falling_and_packed(biharm):
    with h5py.File("a:b.h5", "w", userblock_size=512) as file:
        packed = (2 * (LOAD - 3)).T[:, ::-1].astype("i2")
        values = file.create_dataset("in/q", data=packed, chunks=(2, 3), compression="gzip")
        values.attrs.update(scale_factor=0.5, add_offset=3)
        for dimension, name, scale in zip(values.dims, "xy", (X, Y[::-1])):
            file[f"axes/{name}_m"] = scale
            file[f"axes/{name}_m"].make_scale()
            dimension.attach_scale(file[f"axes/{name}_m"])
    assert_reads(biharm, "a:b.h5:/in/q", ranks=3)


@pytest.mark.parametrize(
    "arrays",
    [
        {"q": LOAD.T[::-1], "x": X[::-1], "y": Y},
        {"q": LOAD.T, "x": np.linspace(10, 12.5, 6), "y": np.linspace(20, 21, 5)},
        dict(zip("qxy", (LOAD.T, *np.meshgrid(X, Y, indexing="ij")))),
    ],
    ids=["centres", "edges", "meshgrid"],
)
def test_hdf5_siblings(biharm, arrays):
    with h5py.File("q.h5", "w") as file:
        file.update(arrays)
    assert_reads(biharm, "q.h5")


def test_virtual_sources(biharm):
    Path("data").mkdir()
    layout = h5py.VirtualLayout(LOAD.shape, "f8")
    for first in (0, 2):
        with h5py.File(f"data/{first}.h5", "w") as file:
            file["part"] = LOAD[first : first + 2]
        layout[first : first + 2] = h5py.VirtualSource(f"{first}.h5", "part", (2, 5))
        with h5py.File("data/q.h5", "a") as file:
            file.create_virtual_dataset("whole" if first else "half", layout)
    assert_reads(biharm, "data/q.h5:whole")
    assert_refuses(biharm, "data/q.h5", "several", "half, whole")
    assert_refuses(biharm, "data/q.h5:half", "no virtual source", "index [2, 0]")
    Path("data/2.h5").unlink()
    assert_refuses(biharm, "data/q.h5:whole", "'2.h5' is missing", "x = 10.25, y = 20.625")


def test_external_storage(biharm):
    LOAD.tofile("q.bin")
    with h5py.File("q.h5", "w") as file:
        file.create_dataset("q", LOAD.shape, "f8", external=[("q.bin", 0, LOAD.nbytes)])
    assert_reads(biharm, "q.h5")
    cut("q.bin", 8)
    assert_refuses(biharm, "q.h5", "truncated", "index [3, 4]")


# NetCDF


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF4"])
def test_xarray(biharm, dataset, form):
    turned = dataset.isel(y=slice(None, None, -1)).expand_dims(time=[7.0]).transpose(..., "x", "y")
    packing = {"dtype": "i2", "scale_factor": 0.5, "add_offset": 40.0, "_FillValue": -9999}
    turned.to_netcdf("q.nc", format=form, encoding={"q": packing}, unlimited_dims=["time"])
    assert_reads(biharm, "q.nc", ranks=2 if form == "NETCDF4" else 1)


def test_unsigned_bytes_and_bounds(biharm, xr):
    # The coordinates are the pixels' low edges, and only the bounds say so.
    packed = (2 * LOAD).astype("u1").view("i1")
    xr.Dataset(
        {
            "q": (("row", "i"), packed, {"_Unsigned": "true", "scale_factor": 0.5}),
            "limits": (("i", "two"), np.add.outer(X, [-0.25, 0.25])),
        },
        {"i": ("i", X - 0.25, {"bounds": "limits", "axis": "X"}), "lat": ("row", Y)},
    ).to_netcdf("q.nc", format="NETCDF3_CLASSIC")
    assert_reads(biharm, "q.nc")


def test_rounded_coordinates_are_even_and_stretched_ones_are_not(biharm, xr):
    x = (10 + (np.arange(700) + 0.5) / 280).astype("f4")
    grid = xr.DataArray(np.repeat(LOAD, 140, axis=1), {"y": Y, "x": x}, name="q")
    grid.to_netcdf("q.nc")
    assert_reads(biharm, "q.nc")
    grid.assign_coords(y=np.add(Y, [0, 0, 0.003, 0])).to_netcdf("uneven.nc")
    assert_refuses(biharm, "uneven.nc", "coordinates y", "not evenly spaced", "entry 2")


def test_three_dimensions(biharm, xr):
    x, y, z = np.linspace(0, 1, 3), np.linspace(0, 2, 4), np.linspace(3, 0, 5)
    values = np.einsum("i,k,j->ikj", 1 + x, 3 + z, 2 + y)
    xr.DataArray(values, {"x": x, "z": z, "y": y}, name="q").to_netcdf("q.nc")
    mesh = "--size 1x2x3 --cells 2x2x2 --degree 2 --tol 1e-13 --probe .3,.7,1 --threads 1"
    assert_reads(biharm, "q.nc --registration node", "--load (1+x)*(2+y)*(3+z)", mesh=mesh)


def test_missing_values_beyond_the_box_do_no_harm(biharm, dataset):
    dataset.reindex(x=[9.75, *X, 12.75], y=[19.875, *Y, 21.125]).to_netcdf("q.nc")
    assert_reads(biharm, "q.nc")


@pytest.mark.parametrize(
    ("size", "words"), [("2.5x1", []), ("5x1", ["only 50% of the box"]), ("1x1", ["beyond"])]
)
def test_a_grid_unlike_the_box_gets_a_warning(biharm, dataset, size, words):
    dataset.to_netcdf("q.nc")
    report = biharm.solve(f"--origin 10,20 --size {size} --cells 2x2 --load-grid q.nc")
    warnings = [sentence for sentence in report["warnings"] if "q.nc" in sentence]
    assert len(warnings) == len(words)
    assert all(word in warnings[0] for word in words)


@pytest.mark.parametrize("mark", ["_FillValue", "missing_value"])
def test_marked_values(biharm, dataset, mark):
    dataset.q[2, 1] = np.nan
    dataset.to_netcdf("q.nc", encoding={"q": {"dtype": "f4", "_FillValue": None, mark: 1e20}})
    assert_refuses(biharm, "q.nc", "1e+20", "x = 10.75, y = 20.625")


@pytest.mark.parametrize(
    ("form", "options", "words"),
    [
        ("NETCDF3_64BIT_DATA", {}, "NetCDF's fill value"),
        ("NETCDF4", {"chunksizes": (2, 5), "fill_value": False}, "never written"),
    ],
)
def test_unwritten_netcdf(biharm, form, options, words):
    with pytest.importorskip("netCDF4").Dataset("q.nc", "w", format=form) as file:
        file.createDimension("y", 4)
        file.createDimension("x", 5)
        file.createVariable("q", "i4", ("y", "x"), **options)[:2] = 1
    assert_refuses(biharm, "q.nc", words, "index [2, 0]")


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_truncated_netcdf(biharm, dataset, form):
    dataset.drop_vars(["x", "y"]).to_netcdf("q.nc", format=form)
    cut("q.nc", 1)
    assert_refuses(biharm, "q.nc", "truncated")


def test_a_name_like_a_url_is_a_local_path(biharm, dataset):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        name = f"http://127.0.0.1:{server.getsockname()[1]}/q.nc"
        assert_refuses(biharm, name, "download")
        dataset.to_netcdf("q.nc", format="NETCDF3_CLASSIC")
        os.renames("q.nc", name)
        assert_reads(biharm, name)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.skipif(not shutil.which("gmt"), reason="needs GMT")
@pytest.mark.parametrize("pixels", [True, False])
def test_gmt(biharm, pixels):
    x, y, load = (X, Y, LOAD) if pixels else (NODES_X, NODES_Y, NODAL_LOAD)
    np.savetxt("points", np.column_stack([a.ravel() for a in (*np.meshgrid(x, y), load)]))
    make = "gmt xyz2grd points -R10/12.5/20/21 -I0.5/0.25 -Gq.grd" + " -r" * pixels
    subprocess.run(f"{make} && gmt grd2xyz q.grd > q.xyz", shell=True, check=True)
    assert_reads(biharm, "q.grd", PATCHES if pixels else FORMULA)
    assert_reads(biharm, "q.xyz" + " --registration node" * (not pixels),
                 PATCHES if pixels else FORMULA)  # fmt: skip


# Text


def table(rows, separator=",", end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in rows)


FRAMED = [["y\\x", *X], *([y, *row] for y, row in zip(Y[::-1], LOAD[::-1]))]
POINTS = [(y, LOAD[j, i], x) for i, x in enumerate(X) for j, y in enumerate(Y)]
QUOTED = [[f'"{value}"'.replace(".", ",") for value in row] for row in LOAD]
TABLES = {
    "excel": ("\ufeffSnow, case 2,,,\r\n,,,,\r\na,b,c,d,e\r\n" + table(LOAD, end=",\r\n")).encode(),
    "german": ("Last in kN/m²\n" + table(FRAMED, ";").replace(".", ",")).encode("cp1252"),
    "unicode": table(FRAMED, "\t", "\r\n").replace("y\\x", "").encode("utf-16"),
    "typed": ("# snow\n\n" + table(FRAMED, "   ", " # row\n\n").replace("y\\x", "")).encode(),
    "quoted": table(QUOTED).encode(),
    "turned": table(zip(*FRAMED)).replace("y\\x", "x").encode(),
    "remarks": (
        "y,q,x,note\n-,kPa,-,-\n" + table(POINTS[:1], end=",roof\n") + table(POINTS[1:])
    ).encode(),
    "points": ("y [m], load, x [m]\n" + table(POINTS, ", ")).encode(),
}


@pytest.mark.parametrize("name", TABLES)
def test_tables(biharm, name):
    Path("q.csv").write_bytes(TABLES[name])
    assert_reads(biharm, "q.csv")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,2,3\n4,5\n6,7,8\n", ["line 2", "2 cells"]),
        ("1,2,3\n4,,5\n", ["line 2, column 2", "empty"]),
        ("1,O,3\n4,5,6\n7,8,9\n", ["line 1, column 2", "'O'"]),
        ("1,2\n#N/A,3\n4,5\n", ["line 2, column 1"]),
        ("1,234\t2\n3\t4\n", ["1,234", "ambiguous"]),
        (table(FRAMED).replace("y\\x", "0"), ["ambiguous", "row and column"]),
        (table([range(5), *LOAD]), ["ambiguous", "first row"]),
        ("y,q,x\n" + table(POINTS[1:]), ["no value at x = 10.25, y = 20.125"]),
        (table(np.random.default_rng(2).random((20, 3))), ["list of points"]),
        (table([["", 1, 2], [1, 5, 6], [2, 7, 9]]), ["outside the box", "--origin"]),
        (table([["", 0, 1], [0, 5, 6], [1, 7, 9]]), ["ambiguous", "count from 0"]),
        ("x,y,q\n" + table((x, y, "") for y, _, x in POINTS), ["add a column of values"]),
        ("x,y,q\n1,1,5\n2,1,(3)\n1,2,4\n2,2,4\n", ["line 3, column 3", "'(3)'"]),
        ("", ["no table"]),
    ],
)
def test_bad_tables(biharm, text, words):
    Path("q.csv").write_text(text)
    assert_refuses(biharm, "q.csv", *words)
