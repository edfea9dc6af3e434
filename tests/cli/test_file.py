"""The HDF5 file, format version 1. Its names are a contract: add to them, never change them."""

import re
import shlex
from datetime import datetime, timezone

import numpy as np
import pytest

CASE = "--problem sine --degree 3 --cells 16x12 --size 2x1 --probe 0.5,0.5 --probe 2,1"
TABLES = ["seconds_min", "seconds_mean", "seconds_max", "calls", "messages", "bytes"]


def layout(file):
    items = {}
    file.visititems(
        lambda name, item: items.update({name: (getattr(item, "shape", None), set(item.attrs))})
    )
    return items


@pytest.mark.parametrize(
    ("cells", "size", "ranks"), [((12, 8), (2, 0.5), 1), ((6, 5, 4), (3, 2, 1), 4)]
)
def test_solution_lies_on_the_stored_mesh(biharm, cells, size, ranks):
    mesh = f"--cells {'x'.join(map(str, cells))} --size {'x'.join(map(str, size))}"
    _, values = biharm.solve_for_values(f"--problem sine --degree 4 {mesh}", ranks)
    gauss_lobatto = (1 + np.array([-1, -np.sqrt(3 / 7), 0, np.sqrt(3 / 7)])) / 2
    exact = 1
    with biharm.open("values.h5") as file:
        assert len(file["mesh"]) == len(cells)
        for name, count, length in zip("xyz", cells, size):
            nodes = np.append(np.add.outer(np.arange(count), gauss_lobatto), count) * length / count
            np.testing.assert_allclose(file["mesh"][name], nodes, rtol=1e-14)
            exact = np.multiply.outer(np.sin(np.pi * nodes / length), exact)
    assert (values.dtype, values.shape) == (np.float64, exact.shape)
    np.testing.assert_allclose(values, exact, atol=1e-4)


@pytest.mark.heavy
def test_blocks_of_several_slabs(biharm):
    options = "--problem sine --degree 2 --cells 768x768 --grid 2x1 --tol 1e-6"
    _, values = biharm.solve_for_values(options, ranks=2)
    sines = np.sin(np.pi * np.linspace(0, 1, 1537))
    assert np.abs(values - np.outer(sines, sines)).max() < 1e-5


def test_file_holds_the_report(biharm):
    report = biharm.solve(f"{CASE} --output run.h5", ranks=2)
    with biharm.open("run.h5") as file:
        assert file.attrs["format_version"] == 1
        for name in ("version", "command_line", "date", "ranks", "threads", "backend", "devices"):
            assert np.array_equal(file.attrs[name], report[name])
        assert list(file["convergence/history"]) == report["history"]
        assert file["convergence"].attrs["iterations"] == report["iterations"]
        assert file["probes/points"][...].tolist() == [[0.5, 0.5], [2, 1]]
        assert list(file["probes/values"]) == [probe["value"] for probe in report["probes"]]
        assert dict(file["errors"].attrs) == {
            name: report[name] for name in ("error_l2", "error_h1", "error_h2", "error_energy")
        }
        timings = file["timings"]
        assert timings.attrs["dofs"] == 49 * 37
        assert timings.attrs["setup_seconds"] == report["seconds"]["setup"]
        assert timings.attrs["solve_seconds"] == report["seconds"]["solve"]
        assert list(timings.attrs["operations"]) == report["timings"]["operations"]
        for name in [*TABLES, "cells", "grid"]:
            assert timings[name][...].tolist() == report["timings"][name]


def test_file_records_how_it_was_made(biharm):
    name = 'Ann\'s "run" é: 1.h5'
    arguments = ["solve", "--level=3", "--grid", "1x1", "--tol", "1e-6", "--output", name]
    assert biharm.run(shlex.join(arguments)).returncode == 0
    options = set(re.findall(r"^  --([a-z-]+)", biharm.run("solve --help").stdout, re.MULTILINE))
    with biharm.open(name) as file:
        config = file["config"].attrs
        assert set(config) == options
        assert (config["tol"], config["problem"], config["output"]) == (1e-6, "plate", name)
        assert (list(config["cells"]), config["boundary-penalty"]) == ([8, 8], 2)
        assert shlex.split(file.attrs["command_line"])[1:] == arguments
        written = datetime.strptime(file.attrs["date"], "%Y-%m-%dT%H:%M:%S%z")
        assert abs((datetime.now(timezone.utc) - written).total_seconds()) < 300


def test_layout_is_the_same_on_any_number_of_ranks(biharm):
    for ranks in (1, 5):
        biharm.solve(f"--cells 2x2 --output {ranks}.h5", ranks)
    with biharm.open("1.h5") as one, biharm.open("5.h5") as five:
        assert layout(one) == layout(five)
    assert biharm.files() == ["1.h5", "1.xdmf", "5.h5", "5.xdmf"]


def test_no_solution_keeps_the_rest(biharm):
    biharm.solve("--level 5 --output run.h5 --no-solution")
    with biharm.open("run.h5") as file:
        assert set(file) == {
            "config",
            "convergence",
            "errors",
            "mesh",
            "probes",
            "summary",
            "timings",
        }
    assert (biharm.folder / "run.h5").stat().st_size < 50_000


def test_replacing_a_file_keeps_its_links_and_permissions(biharm):
    older, link = biharm.folder / "older.h5", biharm.folder / "link.h5"
    older.touch(mode=0o600)
    link.symlink_to(older)
    biharm.solve("--level 2 --output link.h5")
    assert (link.is_symlink(), older.stat().st_mode & 0o777) == (True, 0o600)
    with biharm.open("older.h5") as file:
        assert file["solution/u"].shape == (17, 17)


def test_long_path_and_thousands_of_probes(biharm):
    folder = biharm.folder / ("a" * 200) / ("b" * 200)
    folder.mkdir(parents=True)
    name = folder / f"{'c' * 250}.h5"
    biharm.solve(f"--level 2 --output {name} {'--probe 0.5,0.25 ' * 5000}", ranks=2)
    with biharm.open(name) as file:
        assert file["config"].attrs["probe"].shape == file["probes/points"].shape == (5000, 2)
