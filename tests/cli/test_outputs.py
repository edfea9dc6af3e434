"""Outputs spare the run's other files, under any name; and files on a disk without locks."""

import errno
import fcntl
import os
import shlex
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from program import BAD_INPUT, FAILED, assert_refused
from test_failed_writes import with_fault

MESH = "--dim 2 --level 1 --degree 2 --threads 1"
BENCH = f"bench {MESH} --kernel operator --repeats 1"
ONES = np.ones((5, 5))


def store(path):
    """A file that serves as any kind of data."""
    with h5py.File(path, "w") as file:
        file["solution/u"] = ONES
    return path


def contents(biharm):
    return {path: path.read_bytes() for path in biharm.folder.rglob("*") if path.is_file()}


def assert_spared(biharm, command, *words, ranks=1):
    before = contents(biharm)
    result = biharm.run(command, ranks)
    assert_refused(result, BAD_INPUT, "would replace", *words)
    assert (result.stdout, contents(biharm)) == ("", before)


@pytest.mark.parametrize(
    ("command", "name", "source", "output"),
    [
        ("solve", "a:b.h5", "--load-file a:b.h5:/solution/u", "--output ./a:b.h5"),
        ("solve", "a:b.h5", "--load-grid a:b.h5:/solution/u", "--output hard.h5"),
        ("solve", "c.h5", "--load-grid soft.h5", "--output c.h5 --initial c.h5"),
        ("solve", "c.ini", "--config c.ini", "--output soft.h5"),
        ("solve", "c.csv", "--config c.csv", "--export c.csv"),
        ("solve", "c.xdmf", "--config c.xdmf", "--output c.h5"),
        ("solve", "c.xdmf", "--initial c.xdmf", "--output c.h5"),
        ("solve", "c.npy", "--initial hard.h5", "--export c.npy"),
        ("bench", "c.ini", "--config c.ini", "--output c.ini"),
        ("bench", "c.h5", "--load-file c.h5:/solution/u", "--output soft.h5"),
    ],
)
def test_an_input_is_no_output(biharm, command, name, source, output):
    path = store(biharm.folder / name)
    if "--config" in source:
        path.write_text("tol = 1e-6\n")
    (biharm.folder / "soft.h5").symlink_to(name)
    os.link(path, biharm.folder / "hard.h5")
    options = f"{MESH} {source} {output}"
    assert_spared(biharm, f"{command} {options}", source.split()[0], output.split()[0])


def store_virtual(path, source):
    layout = h5py.VirtualLayout(ONES.shape, "f8")
    layout[:] = h5py.VirtualSource(source, "solution/u", ONES.shape)
    with h5py.File(path, "w") as file:
        file.create_virtual_dataset("solution/u", layout)


@pytest.mark.parametrize(
    ("source", "output"),
    [
        ("--load-grid data/nested.h5", "data/c.h5"),
        ("--load-file data/linked.h5:/f", "data/c.h5"),
        ("--initial data/raw.h5", "raw.bin"),
    ],
)
def test_a_source_of_an_input_is_no_output(biharm, source, output):
    data = biharm.folder / "data"
    data.mkdir()
    store(data / "c.h5")
    store_virtual(data / "virtual.h5", "c.h5")
    store_virtual(data / "nested.h5", "virtual.h5")
    with h5py.File(data / "linked.h5", "w") as file:
        file["f"] = h5py.ExternalLink("c.h5", "/solution/u")
    ONES.tofile(biharm.folder / "raw.bin")
    with h5py.File(data / "raw.h5", "w") as file:
        file.create_dataset("solution/u", ONES.shape, "f8", external="raw.bin")
    assert_spared(biharm, f"solve {MESH} {source} --output {output}", "a source")
    biharm.solve(f"{MESH} {source} --output {store(data / 'unrelated.h5')}")


@pytest.mark.parametrize(("target", "ranks"), [("run.h5", 2), ("run.xdmf", 1)])
def test_outputs_that_would_meet(biharm, target, ranks):
    (biharm.folder / "u.csv").symlink_to(target)
    command = f"solve {MESH} --output run.h5 --export u.csv"
    assert_spared(biharm, command, "--export", "--output", ranks=ranks)


def test_a_run_may_replace_its_starting_point(biharm):
    store(biharm.folder / "run.h5")
    biharm.solve(f"{MESH} --initial run.h5 --output ./run.h5")
    assert biharm.files() == ["run.h5", "run.xdmf"]


def test_dangling_links_are_followed(biharm):
    far = biharm.folder / "far"
    far.mkdir()
    links = {"run.h5": "far/hop", "far/hop": "a.h5", "u.npy": far / "b.npy", "lost.h5": "no/c.h5"}
    for name, target in links.items():
        (biharm.folder / name).symlink_to(target)
    biharm.solve(f"{MESH} --output run.h5 --export u.npy", ranks=2)
    assert_refused(biharm.run(f"solve {MESH} --output lost.h5"), FAILED, "create its folder")
    assert all((biharm.folder / name).is_symlink() for name in links)
    assert h5py.is_hdf5(far / "a.h5")
    assert np.load(far / "b.npy").shape == (4, 4)


@pytest.mark.parametrize("name", [b"caf\xe9", b"a\x01b", b"a\nb", b"a:b", b" a", b"\xef\xbf\xbf"])
def test_a_name_that_xdmf_cannot_hold(biharm, name):
    name = os.fsdecode(name) + ".h5"
    report = biharm.solve(f"{MESH} --output {shlex.quote(name)}")
    assert any("No XDMF" in warning for warning in report["warnings"])
    assert biharm.files() == [name]


def test_xdmf_names_its_file(biharm):
    name = "é <&]]> 'a\" 板"
    biharm.solve(f"{MESH} --output {shlex.quote(name)}.h5")
    item = ElementTree.parse(biharm.folder / f"{name}.xdmf").find(".//Attribute/DataItem")
    assert item.text == f"{name}.h5:/solution/u"


@pytest.mark.parametrize(("degree", "count"), [(2, 4), (3, 6)])
def test_xdmf_lists_every_field(biharm, degree, count):
    options = f"--level 1 --degree {degree} --threads 1 --poisson-ratio 0.3 --output run.h5"
    biharm.solve(options)
    items = ElementTree.parse(biharm.folder / "run.xdmf").findall(".//Attribute/DataItem")
    with biharm.open("run.h5") as file:
        assert {item.text for item in items} == {f"run.h5:/solution/{f}" for f in file["solution"]}
    assert len(items) == count
    biharm.solve(f"{options} --no-solution")
    assert biharm.files() == ["run.h5"]


@pytest.mark.parametrize(
    ("command", "left"),
    [
        (f"solve {MESH} --no-solution --output run.h5", []),
        pytest.param(f"{BENCH} --output run.h5", [], marks=pytest.mark.heavy),
        ("solve --level 2 --threads 1 --output link.h5", ["link.xdmf"]),
        (f"solve {MESH} --no-solution --output run.hdf5", ["run.xdmf"]),
    ],
)
def test_no_stale_xdmf_is_left(biharm, command, left):
    biharm.solve(f"{MESH} --poisson-ratio 0.3 --output run.h5")
    (biharm.folder / "link.h5").symlink_to("run.h5")
    assert biharm.run(command).returncode == 0
    assert [name for name in biharm.files() if name.endswith(".xdmf")] == left


@pytest.mark.parametrize(("count", "name"), [(1, "run"), (9, "&" * 200)], ids=["small", "large"])
def test_no_stale_xdmf_of_modes_is_left(biharm, count, name):
    assert biharm.run(f"modes {MESH} --count {count} --output {name}.h5").returncode == 0
    assert biharm.files() == [f"{name}.h5", f"{name}.xdmf"]
    biharm.solve(f"{MESH} --no-solution --output {name}.h5")
    assert biharm.files() == [f"{name}.h5"]


def test_an_edited_xdmf_is_kept(biharm):
    biharm.solve(f"{MESH} --output run.h5")
    path = biharm.folder / "run.xdmf"
    path.write_text(path.read_text().replace('Name="u"', 'Name="sag"'))
    biharm.solve(f"{MESH} --output run.h5 --no-solution")
    assert "sag" in path.read_text()


def test_a_name_cannot_break_a_message(biharm):
    result = biharm.run(f"solve {MESH} --initial 'a\n\x1b[2Jb.h5'")
    assert_refused(result, BAD_INPUT, "'a??[2Jb.h5'")


def without_locks(cause):
    return [*with_fault(""), f"BIHARM_LOCK_ERRNO={cause}"]


@pytest.mark.parametrize(
    ("cause", "ranks"), [(errno.ENOSYS, 1), (errno.ENOLCK, 2), (errno.EOPNOTSUPP, 1)]
)
def test_file_system_without_locks(biharm, cause, ranks):
    store(biharm.folder / "c.h5")
    store_virtual(biharm.folder / "virtual.h5", "c.h5")
    with h5py.File(store(biharm.folder / "c.nc"), "r+") as file:
        file.attrs["_NCProperties"] = np.bytes_("version=2")
    inputs = "--load-file virtual.h5:/solution/u --initial c.h5 --load-grid c.nc"
    command = f"solve {MESH} {inputs} --quiet --output run.h5 --export u.npy"
    result = biharm.run(command, ranks, wrapper=without_locks(cause))
    assert (result.returncode, result.stderr) == (0, "")
    biharm.solve(f"{MESH} --load 2 --export expected.npy --export-grid 5x5")
    found, expected = (np.load(biharm.folder / name) for name in ("u.npy", "expected.npy"))
    np.testing.assert_allclose(found, expected, rtol=1e-6)


def test_locks_that_the_user_insists_on(biharm):
    store(biharm.folder / "c.h5")
    wrapper = [*without_locks(errno.ENOLCK), "HDF5_USE_FILE_LOCKING=TRUE"]
    result = biharm.run(f"solve {MESH} --initial c.h5", wrapper=wrapper)
    assert_refused(result, BAD_INPUT, "no locks", "HDF5_USE_FILE_LOCKING=FALSE")


@pytest.mark.parametrize(
    "source", ["--load-file c.h5:/solution/u", "--load-grid c.h5", "--initial virtual.h5"]
)
def test_a_file_that_a_writer_has_locked(biharm, source):
    store_virtual(biharm.folder / "virtual.h5", "c.h5")
    with store(biharm.folder / "c.h5").open("r+b") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        assert_refused(biharm.run(f"solve {MESH} {source}"), BAD_INPUT, "c.h5' is locked")
