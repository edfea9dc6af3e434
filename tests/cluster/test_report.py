"""biharm-report."""

import csv
import errno
import fcntl
import os
import shutil
from pathlib import Path

import h5py
import pytest
from program import Program

pytestmark = pytest.mark.heavy


def store(biharm, name, options, ranks, seconds, cores=64):
    """A real run, with a time and a machine that the test knows."""
    biharm.run(f"solve --degree 2 --threads 1 {options} --output {name}.h5", ranks)
    with h5py.File(biharm.folder / f"{name}.h5", "r+") as file:
        file["timings"].attrs["solve_seconds"] = seconds
        file.attrs["cores"] = cores


def report(biharm, arguments, wrapper=()):
    return Program(str(Path(biharm.binary).with_name("biharm-report")), biharm.folder).run(
        arguments, wrapper=wrapper
    )


def test_series_flags_and_unreadable_files(biharm):
    store(biharm, "one", "--cells 8x8", 1, 8.0)
    store(biharm, "strong", "--cells 8x8", 2, 5.0)
    store(biharm, "weak", "--cells 8x16 --size 1x2", 2, 16.0, cores=1)
    store(biharm, "stopped", "--cells 4x4x3 --max-iterations 1", 1, 1.0)
    (biharm.folder / "cut.h5").write_bytes((biharm.folder / "one.h5").read_bytes()[:3000])
    h5py.File(biharm.folder / "other.h5", "w").close()

    result = report(biharm, ". none.h5 --output out")
    assert result.returncode == 1
    assert [line.split("'")[1] for line in result.stderr.splitlines()] == [
        "cut.h5",
        "other.h5",
        "none.h5",
    ]
    with (biharm.folder / "out" / "runs.csv").open() as table:
        rows = [
            [row[name] for name in ("scaling", "file", "speed_up", "efficiency", "flags")]
            for row in csv.DictReader(table)
        ]
    assert rows == [
        ["strong", "one.h5", "1.0", "1.0", ""],
        ["strong", "strong.h5", "1.6", "0.8", ""],
        ["weak", "one.h5", "1.0", "1.0", ""],
        ["weak", "weak.h5", "1.0", "0.5", "oversubscribed"],
        ["", "stopped.h5", "", "", "unconverged"],
    ]
    assert "80%" in result.stdout
    for name in ("strong", "weak", "levels", "convergence", "solution"):
        assert (biharm.folder / "out" / f"{name}.png").read_bytes().startswith(b"\x89PNG")


def test_a_file_of_format_1_still_opens(biharm):
    shutil.copy(Path(__file__).with_name("format-1.hdf5"), biharm.folder / "old.h5")
    assert "4x3" in report(biharm, "old.h5").stdout
    assert biharm.solve("--cells 4x3 --degree 2 --initial old.h5")["iterations"] == 0


def test_no_readable_file_is_bad_input(biharm):
    assert report(biharm, "none.h5").returncode == 2


def test_a_benchmark_gets_its_table_and_plots(biharm):
    options = "--dim 2 --degree 2 --level 2,3 --kernel operator,solve --repeats 1 --threads 1"
    biharm.run(f"bench {options} --output bench.h5")
    with h5py.File(biharm.folder / "bench.h5", "r+") as file:
        file["bench/roofline_share"][0] = 0.375
        file["bench"].attrs["emulated"] = 1

    result = report(biharm, "bench.h5 --output out")
    assert (result.returncode, result.stderr) == (0, "")
    assert "EMULATED" in result.stdout
    assert " 38% " in result.stdout
    with (biharm.folder / "out" / "bench.csv").open() as table:
        rows = [(row["kernel"], row["dofs"], bool(row["cost"])) for row in csv.DictReader(table)]
    assert rows == [
        (kernel, dofs, kernel == "solve")
        for dofs in ("81", "289")
        for kernel in ("operator", "solve")
    ]
    for name in ("bench-degree", "bench-dofs", "roofline"):
        assert (biharm.folder / "out" / f"{name}.png").read_bytes().startswith(b"\x89PNG")


def table_of(biharm, name):
    with (biharm.folder / "out" / name).open() as table:
        return list(csv.DictReader(table))


def test_the_comparison_with_poisson_and_a_file_without_equations(biharm):
    options = "--dim 2 --degree 2 --kernel operator,smoother --smoother mvs --repeats 1 --threads 1"
    biharm.run(f"bench {options} --level 2,3 --equation biharmonic,poisson --output both.h5")
    with h5py.File(biharm.folder / "both.h5", "r+") as file:
        file["bench/mdofs_per_second"][:] = [10, 20, 2, 5, 40, 120, 4, 14]
    result = report(biharm, "both.h5 --output out")
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.count(" 3.50\n") == 1
    assert [
        (row["kernel"], row["cells"], float(row["ratio"]))
        for row in table_of(biharm, "bench-equations.csv")
    ] == [
        ("operator", "4x4", 2),
        ("operator", "8x8", 3),
        ("smoother", "4x4", 2.5),
        ("smoother", "8x8", 3.5),
    ]
    for name in ("bench-equations", "bench-degree-poisson", "roofline-poisson"):
        assert (biharm.folder / "out" / f"{name}.png").read_bytes().startswith(b"\x89PNG")
    plots = [biharm.folder / "out" / f"{name}.png" for name in ("bench-degree", "roofline")]
    beside_poisson = [plot.read_bytes() for plot in plots]

    with h5py.File(biharm.folder / "both.h5", "r+") as file:
        group = file["bench"]
        del group["equation"]
        for name in list(group):
            group[name] = group.pop(name)[::2]
    assert report(biharm, "both.h5 --output out").returncode == 0
    assert [row["equation"] for row in table_of(biharm, "bench.csv")] == ["biharmonic"] * 4
    assert [plot.read_bytes() for plot in plots] == beside_poisson
    assert not [*biharm.folder.glob("out/*poisson*"), *biharm.folder.glob("out/*equations*")]


def test_meshes_by_dofs_are_compared_with_those_of_their_size(biharm):
    options = "--dim 2 --degree 2 --kernel operator --repeats 1 --threads 1 --dofs 300,5000"
    biharm.run(f"bench {options} --equation poisson,biharmonic --output b.h5")
    assert report(biharm, "b.h5 --output out").returncode == 0
    meshes = [(r["cells"], r["poisson_cells"]) for r in table_of(biharm, "bench-equations.csv")]
    assert meshes == [("8x8", "6x6"), ("32x32", "24x24")]


def old_run(biharm, name):
    return Path(shutil.copy(Path(__file__).with_name("format-1.hdf5"), biharm.folder / name))


def test_names_and_text_stay_text(biharm):
    names = {
        "=1+1.h5": "./=1+1.h5",
        "-a;@b.h5": "./-a\\x3b@b.h5",
        "_$x^$板.h5": "_$x^$板.h5",
        os.fsdecode(b"caf\xe9\n\x1b[2J.h5"): "caf\\xe9\\n\\x1b[2J.h5",
    }
    for name in names:
        with h5py.File(old_run(biharm, name), "r+") as file:
            file.attrs["backend"] = "+cpu"
    biharm.run(
        "bench --dim 2 --degree 2 --level 2 --kernel operator --threads 1 --output '@$^$.h5'"
    )

    result = report(biharm, ". --output out")
    assert (result.returncode, result.stderr) == (0, "")  # Matplotlib warns of what it leaves out
    assert "\x1b" not in result.stdout
    with (biharm.folder / "out" / "runs.csv").open(encoding="utf-8") as table:
        rows = {(row["file"], row["backend"], row["degree"]) for row in csv.DictReader(table)}
    assert rows == {(cell, "'+cpu", "2") for cell in names.values()}
    assert "\n./@$^$.h5," in (biharm.folder / "out" / "bench.csv").read_text()


@pytest.mark.parametrize("target", ["old.h5", "runs.txt"])
def test_an_output_replaces_no_other_file(biharm, target):
    before = old_run(biharm, "old.h5").read_bytes()
    (biharm.folder / "runs.csv").symlink_to(target)
    result = report(biharm, "old.h5 --output .")
    assert (result.returncode, "would replace" in result.stderr) == (2, True)
    assert biharm.files() == ["old.h5", "runs.csv"]
    assert (biharm.folder / "old.h5").read_bytes() == before


def test_locks(biharm):
    with old_run(biharm, "old.h5").open("r+b") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        assert "is locked" in report(biharm, "old.h5").stderr
    faults = Path(biharm.binary).parent / "tests" / "cli" / "libfaults.so"
    wrapper = ["env", f"LD_PRELOAD={faults}", f"BIHARM_LOCK_ERRNO={errno.ENOLCK}"]
    result = report(biharm, "old.h5", wrapper)
    assert (result.returncode, result.stderr) == (0, "")
