"""The run file, the exports and the pictures of plates that vary."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from program import BAD_INPUT, assert_refused, parse_json

LINES = [0, 0.125, 0.5, 1, 1.25, 1.75, 2], [0, 0.25, 0.375, 0.75, 1]
MESH = "--breaks-x {} --breaks-y {}".format(*(",".join(map(str, lines)) for lines in LINES))
MATERIAL = "--rigidity '5+x+2*y' --foundation 10*x --poisson-ratio 0.3 --degree 3 --threads 1"
PLATE = f"{MESH} {MATERIAL} --opening 0.5,0.25,1.25,0.75"
NAMES = ["u", "moment_xx", "moment_yy", "moment_xy", "shear_x", "shear_y"]


def in_opening(x, y):
    return (x > 0.5) & (x < 1.25) & (y[:, None] > 0.25) & (y[:, None] < 0.75)


def readings(probe):
    return [probe["value"], *probe["moments"].values(), *probe["shear"].values()]


def assert_describes_the_plate(file):
    assert file.attrs["format_version"] == 1
    for name, lines in zip("xy", LINES):
        assert file[f"mesh/lines_{name}"][:].tolist() == lines == file[f"mesh/{name}"][::3].tolist()
    assert file["plate/openings"][:].tolist() == [[0.5, 0.25, 1.25, 0.75]]
    x, y = (np.convolve(lines, [0.5, 0.5], "valid") for lines in LINES)
    for name, values in (("rigidity", 5 + x + 2 * y[:, None]), ("foundation", 10 * x)):
        np.testing.assert_allclose(file["plate"][name], np.where(in_opening(x, y), np.nan, values))


@pytest.mark.parametrize("ranks", [1, pytest.param(7, marks=pytest.mark.long)])
def test_the_file_and_the_export_agree_with_probes(biharm, ranks):
    points = [(0.5, 0.25), (1, 0.75), (1.25, 0.375), (0.125, 0.75), (2, 0.25), (0.375, 0.625)]
    probes = " ".join(f"--probe {x},{y}" for x, y in points)
    export = "--export u.csv --export-grid 17x9 --registration node"
    report = biharm.solve(f"{PLATE} {probes} {export} --output run.h5", ranks)
    with biharm.open("run.h5") as file:
        assert_describes_the_plate(file)
        x, y = file["mesh/x"][:], file["mesh/y"][:]
        fields = np.stack([file["solution"][name] for name in NAMES], axis=-1)
    assert (np.isnan(fields) == in_opening(x, y)[..., None]).all()
    table = np.loadtxt(biharm.folder / "u.csv", delimiter=",", skiprows=1).reshape(9, 17, 6)
    assert (np.isnan(table[..., 2:]) == in_opening(table[0, :, 0], table[:, 0, 1])[..., None]).all()
    for probe, (at_x, at_y) in zip(report["probes"], points):
        expected = pytest.approx(readings(probe)[:4], abs=1e-12)
        assert table[round(8 * at_y), round(8 * at_x), 2:] == expected
        if at_x in x:
            assert fields[y == at_y, x == at_x][0] == pytest.approx(readings(probe), abs=1e-11)


@pytest.mark.long
def test_many_tiles_of_samples_equal_the_nodal_values(biharm):
    """The nodes of degree 2 are an even grid."""
    biharm.solve(
        "--cells 140x72 --degree 2 --rigidity 1+x*y --opening 0.25,0.25,0.75,0.5 --threads 1"
        " --poisson-ratio 0.3 --no-mesh-error --output run.h5 --export u.csv --registration node"
    )
    table = np.loadtxt(biharm.folder / "u.csv", delimiter=",", skiprows=1)
    with biharm.open("run.h5") as file:
        for name, column in zip(NAMES, table.T[2:]):
            np.testing.assert_allclose(column, file["solution"][name][:].ravel(), atol=1e-11)


@pytest.mark.long
def test_the_export_takes_a_coefficients_grid(biharm):
    np.save(biharm.folder / "t.npy", 1 + np.arange(24).reshape(4, 6) / 24)
    options = "--thickness-grid t.npy --young 10 --poisson-ratio 0.3 --opening 0,0,0.5,0.25"
    biharm.solve(f"{options} --threads 1 --export u.npy")
    u = np.load(biharm.folder / "u.npy")
    assert u.shape == (4, 6)
    assert np.argwhere(np.isnan(u)).tolist() == [[0, 0], [0, 1], [0, 2]]


@pytest.mark.long
def test_a_start_from_the_file(biharm):
    fine = f"{PLATE.replace(MESH, '--size 2x1 --cells 32x16 --refine-edges 2')} --no-mesh-error"
    first = biharm.solve(f"{fine} --tol 1e-12 --output run.h5")
    again = biharm.solve(f"{fine} --initial run.h5", ranks=2)
    assert again["iterations"] <= 1 < first["iterations"]
    assert again["probes"][0]["value"] == pytest.approx(first["probes"][0]["value"], rel=1e-10)
    biharm.solve(f"{PLATE} --output run.h5")
    for other, words in (
        (PLATE.replace("0.125", "0.25"), ["other mesh lines", "x = "]),
        ("--size 2x1 --cells 6x4 --degree 3", ["other mesh lines"]),
        (PLATE.replace("0.25,1.25,0.75", "0.25,1,0.75"), ["x = 1, y = 0.28", "not in an opening"]),
    ):
        assert_refused(biharm.run(f"solve {other} --initial run.h5"), BAD_INPUT, *words)


@pytest.mark.long
def test_a_file_without_the_solution(biharm):
    biharm.solve(f"{PLATE} --output run.h5")
    biharm.solve(f"{PLATE} --output run.h5 --no-solution")
    assert biharm.files() == ["run.h5"]
    with biharm.open("run.h5") as file:
        assert list(file["plate"]) == ["openings"]


@pytest.mark.long
def test_the_file_of_modes(biharm):
    result = biharm.run(f"modes {PLATE} --count 2 --output run.h5", ranks=2)
    assert result.returncode == 0, result.stderr
    with biharm.open("run.h5") as file:
        assert_describes_the_plate(file)
        shape, x, y = (file[path][:] for path in ("modes/shape_2", "mesh/x", "mesh/y"))
    assert (np.isnan(shape) == in_opening(x, y)).all()
    assert np.nanmax(abs(shape)) == pytest.approx(1, abs=0.2)


@pytest.mark.long
@pytest.mark.parametrize("mesh", ["--cells 4x4", MESH])
def test_modes_report_the_foundation_as_given(biharm, mesh):
    result = biharm.run(f"modes {mesh} --foundation 7 --count 1 --threads 1 --json")
    assert parse_json(result.stdout)["plate"]["foundation_range"] == [7, 7]


@pytest.mark.long
def test_vtk_shows_the_holes(biharm):
    biharm.solve(f"{PLATE} --output run.h5")
    reader = pytest.importorskip("vtkmodules.vtkIOXdmf2").vtkXdmfReader()
    reader.SetFileName(str(biharm.folder / "run.xdmf"))
    surface = pytest.importorskip("vtkmodules.vtkFiltersGeometry").vtkGeometryFilter()
    surface.SetInputConnection(reader.GetOutputPort())
    surface.Update()
    shown = surface.GetOutput()
    bounds = np.array([shown.GetCell(n).GetBounds() for n in range(shown.GetNumberOfCells())])
    area = (bounds[:, 1] - bounds[:, 0]) @ (bounds[:, 3] - bounds[:, 2])
    assert area == pytest.approx(2 - 0.75 * 0.5, rel=1e-6)


@pytest.mark.long
def test_thinned_pictures_keep_the_edges_and_the_openings(biharm):
    biharm.solve(f"{PLATE} --output run.h5")
    thinning = runpy.run_path(Path(__file__).parents[2] / "report/biharm_report/thinning.py")
    with biharm.open("run.h5") as file:
        x, y, u = thinning["read_thinned"](file, "solution/u", 4)
    assert {0, 0.5, 1.25, 2} < set(x)
    assert {0, 0.25, 0.75, 1} < set(y)
    assert len(x) < 10
    assert np.isnan(u).any()
    assert (np.isnan(u) == in_opening(x, y)).all()
