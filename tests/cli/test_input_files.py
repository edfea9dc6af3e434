"""Loads and starting points from HDF5 files, and results through XDMF."""

import h5py
import numpy as np
import pytest
from program import BAD_INPUT, assert_refused

# Degree 2 has its nodes at whole coordinates here.
MESH = "--degree 2 --cells 8x6 --size 16x12 --tol 1e-12"
LOAD = np.add.outer(3.0 * np.arange(13), np.arange(17) ** 2)


def write_load(biharm, values, **options):
    with h5py.File(biharm.folder / "load.h5", "w") as file:
        file.create_dataset("data/f", data=values, **options)


@pytest.mark.parametrize(
    ("options", "ranks"),
    [({"dtype": "f4"}, 1), ({"dtype": ">i2"}, 1), ({"compression": "gzip", "shuffle": True}, 4)],
)
def test_load_file_adds_to_the_other_loads(biharm, options, ranks):
    write_load(biharm, LOAD, **options)
    _, expected = biharm.solve_for_values(f"{MESH} --load x^2+3*y+7 --point-load 3,4,100")
    _, values = biharm.solve_for_values(
        f"{MESH} --load-file load.h5:/data/f --load 7 --point-load 3,4,100", ranks
    )
    assert np.abs(values - expected).max() <= 1e-11 * expected.max()


@pytest.mark.parametrize(
    ("values", "name", "words"),
    [
        (LOAD.T, "load.h5:data/f", ["(17, 13)", "(13, 17)", "--load-grid"]),
        (np.where(LOAD == 10, np.nan, LOAD), "load.h5:data/f", ["NaN at x = 2, y = 2"]),
        (LOAD.astype("S4"), "load.h5:data/f", ["no real numbers"]),
        (LOAD, "load.h5:/g", ["no dataset /g"]),
        (LOAD, "other.h5:/f", ["other.h5"]),
        (LOAD, "load.h5", ["FILE:DATASET"]),
    ],
)
def test_bad_load_files(biharm, values, name, words):
    write_load(biharm, values)
    assert_refused(biharm.run(f"solve {MESH} --load-file {name}"), BAD_INPUT, *words)


def test_load_file_is_unpacked(biharm):
    write_load(biharm, (2 * LOAD - 10).astype("i2"))
    with h5py.File(biharm.folder / "load.h5", "a") as file:
        file["data/f"].attrs.update(scale_factor=0.5, add_offset=5)
    report = biharm.solve(f"{MESH} --load-file load.h5:data/f")
    assert report["total_force"] == pytest.approx(16**3 / 3 * 12 + 1.5 * 12**2 * 16, rel=1e-12)


@pytest.mark.parametrize(
    ("option", "storage", "rows", "words"),
    [
        ("--load-file in.h5:solution/u", {}, 0, ["never written", "[0, 0]"]),
        ("--load-file in.h5:solution/u", {"fillvalue": -99}, 5, ["fill value", "x = 0, y = 5"]),
        ("--initial in.h5", {"chunks": (4, 17)}, 8, ["never written", "[8, 0]"]),
    ],
)
def test_missing_values_are_refused(biharm, option, storage, rows, words):
    with h5py.File(biharm.folder / "in.h5", "w") as file:
        values = file.create_dataset("solution/u", LOAD.shape, "f8", **storage)
        if rows:
            values[:rows] = LOAD[:rows]
    assert_refused(biharm.run(f"solve {MESH} {option}"), BAD_INPUT, *words)


def test_an_even_grid_is_not_taken_for_nodal_values(biharm):
    with h5py.File(biharm.folder / "load.h5", "w") as file:
        file.update(f=LOAD, x=np.arange(17), y=np.arange(13))
    result = biharm.run("solve --degree 4 --cells 4x3 --size 16x12 --load-file load.h5:f")
    assert_refused(result, BAD_INPUT, "even grid", "--load-grid")


def test_nodal_values_get_a_warning_unless_the_nodes_are_given(biharm):
    def warns():
        report = biharm.solve(f"{mesh} --load-file run.h5:solution/u")
        return any("--load-grid" in sentence for sentence in report["warnings"])

    mesh = "--cells 3x2 --origin 1,2"
    biharm.solve(f"{mesh} --output run.h5")
    assert not warns()
    with h5py.File(biharm.folder / "run.h5", "a") as file:
        del file["mesh"]
    assert warns()


@pytest.mark.parametrize("solver", ["cg", pytest.param("gmres", marks=pytest.mark.heavy)])
def test_a_stored_solution_starts_a_solve_on_other_ranks(biharm, solver):
    options = f"--cells 21x16 --value x*y --slope nx --solver {solver}"
    first = biharm.solve(f"{options} --output run.h5", ranks=3)
    second = biharm.solve(f"{options} --initial run.h5 --output run.h5", ranks=4)
    assert second["iterations"] <= 1 < first["iterations"]
    assert second["probes"][0]["value"] == pytest.approx(first["probes"][0]["value"], rel=1e-7)
    assert_refused(
        biharm.run("solve --level 2 --initial run.h5"), BAD_INPUT, "(65, 85)", "(17, 17)"
    )


@pytest.mark.parametrize(
    ("name", "mesh", "gradient"),
    [
        ("plate & <more>", "--cells 4x3 --size 2x1 --poisson-ratio 0", (1, 10, 0)),
        ("a brick", "--cells 4x3x2 --size 3x2x1", (1, 10, 100)),
    ],
)
def test_vtk_reads_the_result(biharm, name, mesh, gradient):
    def linear(prefix):
        return "+".join(
            f"{factor}*{prefix}{axis}" for factor, axis in zip(gradient, "xyz") if factor
        )

    (biharm.folder / "results").mkdir()
    data = f"--load 0 --value {linear('')} --slope {linear('n')} --degree 3 --tol 1e-13"
    report = biharm.solve(f"{mesh} {data} --output 'results/{name}.h5'", ranks=2)
    reader = pytest.importorskip("vtkmodules.vtkIOXdmf2").vtkXdmfReader()
    reader.SetFileName(str(biharm.folder / "results" / f"{name}.xdmf"))
    reader.Update()
    grid = reader.GetOutputDataObject(0)
    assert grid.GetNumberOfPoints() == report["dofs"]
    assert list(grid.GetBounds()[1::2]) == [*report["size"], 0][:3]
    u = grid.GetPointData().GetArray("u")
    for point in range(report["dofs"]):
        assert u.GetValue(point) == pytest.approx(np.dot(gradient, grid.GetPoint(point)), abs=1e-9)
    assert grid.GetPointData().HasArray("moment_xy") == (report["dim"] == 2)
