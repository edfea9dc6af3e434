"""--export, as NumPy, xarray, GMT and --load-grid read it."""

import os
import shutil
import signal
import subprocess

import numpy as np
import pytest
from program import BAD_INPUT, FAILED, Program, assert_refused, parse_json
from test_failed_writes import OLDER, with_fault

FIELDS = ["u", "moment_xx", "moment_yy", "moment_xy"]
FORMATS = ["nc", "npy", "csv"]
BOX = "--threads 1 --origin -1,10 --size 3x2 --cells 6x4"
# The elements hold these biharmonic polynomials exactly.
CUBIC = (
    f"{BOX} --tol 1e-12 --load 0 --rigidity 2 --poisson-ratio 0.25 --value 'x^3*y + 2*x*y^2'"
    " --slope 'nx*(3*x^2*y + 2*y^2) + ny*(x^3 + 4*x*y)'"
)
SOLID = (
    "--threads 1 --origin 1,-2,3 --size 1x2x3 --cells 2x2x4 --degree 2 --tol 1e-12 --load 0"
    " --value 'x*y^2 + 3*z' --slope 'nx*y^2 + 2*ny*x*y + 3*nz'"
)


def cubic(x, y):
    xx, yy, xy = 6 * x * y, 4 * x, 3 * x**2 + 4 * y
    values = [x**3 * y + 2 * x * y**2, -2 * (xx + yy / 4), -2 * (yy + xx / 4), -1.5 * xy]
    return dict(zip(FIELDS, values, strict=True))


def points(lower, upper, count, registration="pixel"):
    if registration == "node":
        return np.linspace(lower, upper, count)
    return np.linspace(lower, upper, 2 * count + 1)[1::2]


def need(is_there, what):
    if not is_there and not os.environ.get("CI"):
        pytest.skip(f"needs {what}")
    assert is_there, f"CI must have {what}"


@pytest.fixture(scope="module")
def has_netcdf(tmp_path_factory):
    program = Program(os.environ["BIHARM"], tmp_path_factory.mktemp("netcdf"))
    return "built without NetCDF" not in program.run("solve --level 1 --export u.nc").stderr


@pytest.fixture
def kind(request, has_netcdf):
    """A format's extension."""
    need(request.param != "nc" or has_netcdf, "a build with NetCDF")
    return request.param


def xarray():
    try:
        import xarray
    except ImportError:
        need(False, "xarray")
    return xarray


def read(path):
    """A file's arrays by name: the axes, and the fields with x last."""
    if path.suffix == ".npy":
        return {"u": np.load(path)}
    if path.suffix == ".nc":
        return {name: array.values for name, array in xarray().load_dataset(path).variables.items()}
    table = np.atleast_1d(np.genfromtxt(path, delimiter=",", names=True))
    axes = {name: np.unique(table[name]) for name in "zyx" if name in table.dtype.names}
    for name, expected in zip(axes, np.meshgrid(*axes.values(), indexing="ij"), strict=True):
        assert np.array_equal(table[name], expected.ravel())
    shape = [len(axis) for axis in axes.values()]
    return {name: table[name].reshape(shape) for name in table.dtype.names} | axes


def assert_holds(path, axes, fields):
    expected = {"u": fields["u"]} if path.suffix == ".npy" else axes | fields
    found = read(path)
    assert found.keys() == expected.keys()
    for name, values in expected.items():
        assert found[name].shape == values.shape
        tolerance = 1e-15 if name in axes else 1e-8
        assert abs(found[name] - values).max() <= tolerance * abs(values).max(), name


def assert_holds_cubic(path, x, y):
    assert_holds(path, {"x": x, "y": y}, cubic(*np.meshgrid(x, y)))


@pytest.mark.parametrize("kind", FORMATS, indirect=True)
@pytest.mark.parametrize(("registration", "ranks"), [("pixel", 1), ("node", 3)])
def test_plate_and_its_moments(biharm, kind, registration, ranks):
    option = "--registration node" if registration == "node" else ""
    report = biharm.solve(f"{CUBIC} --export u.{kind} --export-grid 13x7 {option}", ranks)
    assert (biharm.files(), report["export"]) == ([f"u.{kind}"], f"u.{kind}")
    region = {"lower": [-1, 10], "upper": [2, 12]}
    assert report["export_grid"] == {"count": [13, 7], "registration": registration, **region}
    x, y = points(-1, 2, 13, registration), points(10, 12, 7, registration)
    assert_holds_cubic(biharm.folder / f"u.{kind}", x, y)


@pytest.mark.parametrize("kind", FORMATS, indirect=True)
def test_solid_on_the_default_grid(biharm, kind):
    biharm.solve(f"{SOLID} --export u.{kind} --registration node")
    axes = {"z": np.linspace(3, 6, 9), "y": np.linspace(-2, 0, 5), "x": np.linspace(1, 2, 5)}
    z, y, x = np.meshgrid(*axes.values(), indexing="ij")
    assert_holds(biharm.folder / f"u.{kind}", axes, {"u": x * y**2 + 3 * z})


@pytest.mark.heavy
@pytest.mark.parametrize(
    ("kind", "nx", "ny"),
    [("npy", 1100, 1000), ("nc", 530000, 2), ("csv", 150, 100)],
    indirect=["kind"],
)
def test_grid_that_is_written_in_parts(biharm, kind, nx, ny):
    biharm.solve(f"{CUBIC} --export u.{kind} --export-grid {nx}x{ny}")
    assert_holds_cubic(biharm.folder / f"u.{kind}", points(-1, 2, nx), points(10, 12, ny))


def test_faces_are_found_far_from_zero(biharm):
    """Moments jump at faces, where only their mean is as symmetric as the plate."""
    biharm.solve(
        "--origin 1000.1,-500.3 --size 0.7x0.7 --cells 7x7 --degree 2 --tol 1e-12"
        " --poisson-ratio 0.3 --registration node --export-grid 8x8 --export u.csv"
    )
    moment = read(biharm.folder / "u.csv")["moment_xx"]
    assert abs(moment - moment[::-1, ::-1]).max() < 1e-9 * abs(moment).max()


@pytest.mark.parametrize("registration", ["pixel", "node"])
def test_netcdf_in_gmt(biharm, has_netcdf, registration):
    need(has_netcdf and shutil.which("gmt"), "GMT, and a build with NetCDF")

    def gmt(*words):
        result = subprocess.run(["gmt", *words], cwd=biharm.folder, capture_output=True, text=True)
        assert (result.returncode, result.stderr) == (0, "")
        return np.loadtxt(result.stdout.splitlines())

    biharm.solve(f"{CUBIC} --export u.nc --export-grid 7x5 --registration {registration}")
    x, y = points(-1, 2, 7, registration), points(10, 12, 5, registration)
    u = cubic(*np.meshgrid(x, y))["u"]
    header = [-1, 2, 10, 12, u.min(), u.max(), x[1] - x[0], y[1] - y[0], 7, 5]
    assert gmt("grdinfo", "-Cn", "u.nc")[:11] == pytest.approx([*header, registration == "pixel"])
    for name, field in [("u.nc", "u"), ("u.nc?moment_xy", "moment_xy")]:
        x, y, values = gmt("grd2xyz", name).T
        assert values == pytest.approx(cubic(x, y)[field], rel=1e-6, abs=1e-6)  # GMT has floats


@pytest.mark.parametrize("kind", FORMATS, indirect=True)
@pytest.mark.parametrize("registration", ["pixel", "node"])
def test_export_reads_back_at_the_same_places(biharm, kind, registration):
    option = f"--registration {registration}"
    biharm.solve(f"{CUBIC} --export u.{kind} --export-grid 5x3 {option}")
    x, y = points(-1, 2, 5, registration), points(10, 12, 3, registration)
    np.save(biharm.folder / "exact.npy", cubic(*np.meshgrid(x, y))["u"])
    plate = f"{BOX} --tol 1e-12 --probe -0.4,10.3"
    expected = biharm.solve(f"{plate} --load-grid exact.npy {option}")["probes"][0]["value"]

    source = {"nc": "u.nc:u", "npy": f"u.npy {option}", "csv": f"u.csv:u {option}"}[kind]
    report = biharm.solve(f"{plate} --load-grid {source} --export again.csv")
    assert report["probes"][0]["value"] == pytest.approx(expected, rel=1e-7)
    assert report["export_grid"]["registration"] == registration
    again = read(biharm.folder / "again.csv")
    assert (again["x"], again["y"]) == (pytest.approx(x), pytest.approx(y))


@pytest.mark.parametrize("kind", FORMATS, indirect=True)
def test_solid_reads_back(biharm, kind):
    biharm.solve(f"{SOLID} --export u.{kind} --export-grid 3x4x5")
    box = "--threads 1 --origin 1,-2,3 --size 1x2x3 --cells 2x2x2 --degree 2"
    report = biharm.solve(f"{box} --load-grid u.{kind} --export again.npy")
    z, y, x = np.meshgrid(points(3, 6, 5), points(-2, 0, 4), points(1, 2, 3), indexing="ij")
    assert report["total_force"] == pytest.approx(6 * np.mean(x * y**2 + 3 * z), rel=1e-9)
    assert np.load(biharm.folder / "again.npy").shape == (5, 4, 3)


@pytest.mark.parametrize("kind", ["nc", "csv"], indirect=True)
def test_load_grid_that_overlaps_the_box_in_part(biharm, kind):
    biharm.solve(f"--origin 0.1,9 --size 4x2.5 --level 2 --export f.{kind} --export-grid 8x5")
    options = f"{BOX} --load-grid f.{kind}"
    biharm.solve(f"{options} --export u.{kind}")
    found = read(biharm.folder / f"u.{kind}")
    assert found["x"] == pytest.approx([0.35, 0.85, 1.35, 1.85])
    assert found["y"] == pytest.approx([10.25, 10.75, 11.25])
    assert_refused(biharm.run(f"solve {options} --export u.npy"), BAD_INPUT, "--export-grid")
    assert_refused(biharm.run(f"solve {options} --export f.{kind}"), BAD_INPUT, "would replace")


@pytest.mark.parametrize("kind", ["nc"], indirect=True)
@pytest.mark.parametrize("precision", [np.float32, np.float64])
def test_xarray_matches_every_point_with_the_loads(biharm, kind, precision):
    x, y = (
        np.arange(-0.2, 0.75, 0.1).astype(precision),
        np.arange(1.3, 0.05, -0.1).astype(precision),
    )
    load = xarray().DataArray(np.ones((13, 10)), {"y": y, "x": x}, name="f")
    load.to_netcdf(biharm.folder / "f.nc")
    biharm.solve("--origin 0.1,0.1 --size 0.6x1.2 --level 2 --load-grid f.nc --export u.nc")
    u = xarray().load_dataarray(biharm.folder / "u.nc")
    assert (u * load).shape == u.shape == (13, 7)


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ("--export u.vtk", BAD_INPUT, ["'u.vtk'", ".nc, .npy or .csv"]),
        ("--export-grid 4x4", BAD_INPUT, ["add --export"]),
        ("--export u.npy --export-grid 4x4x4", BAD_INPUT, ["3 entries", "2D"]),
        ("--export u.npy --export-grid 4x1 --registration node", BAD_INPUT, ["one node in y"]),
        ("--export u.nc --output ./u.nc", BAD_INPUT, ["--export", "--output"]),
        ("--export missing/u.csv", FAILED, ["'missing/u.csv'", "create its folder"]),
        ("--export u.npy --export-grid 2e9x2e9", FAILED, ["No space", "smaller --export-grid"]),
        ("--output u.csv", BAD_INPUT, ["--export"]),
        ("--output U.Tiff", BAD_INPUT, ["--export"]),
    ],
)
def test_refused_before_the_solve(biharm, options, status, words):
    result = biharm.run(f"solve --level 3 {options}")
    assert_refused(result, status, *words)
    assert (result.stdout, biharm.files()) == ("", [])


def test_other_names_of_output(biharm):
    assert_refused(biharm.run("bench --output rates.CSV"), BAD_INPUT, "--export")
    biharm.solve(f"{BOX} --output run.nc --no-solution --export U.NPY")
    assert biharm.files() == ["U.NPY", "run.nc"]
    assert np.load(biharm.folder / "U.NPY").shape == (16, 24)


@pytest.mark.parametrize(
    ("kind", "fault", "ranks"),
    [
        ("nc", "fills-during-solve", 1),
        ("npy", "fills-during-write", 3),
        ("csv", "fills-during-write", 1),
        ("csv", int(signal.SIGTERM), 2),
    ],
    indirect=["kind"],
)
def test_failed_write_leaves_the_folder_as_it_was(biharm, kind, fault, ranks):
    older = biharm.folder / f"u.{kind}"
    older.write_bytes(OLDER)
    command = f"solve {BOX} --quiet --json --export {older.name} --export-grid 200x200"
    result = biharm.run(command, ranks, wrapper=with_fault(fault))
    if isinstance(fault, str):
        assert_refused(result, FAILED, older.name, "No space left")
        assert "export" not in parse_json(result.stdout)
    assert result.returncode != 0
    assert (biharm.files(), older.read_bytes()) == ([older.name], OLDER)
