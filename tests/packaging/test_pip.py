"""pip installs the package and its commands from a checkout, from a git URL and from a wheel.

Each route builds a copy of the working tree, which is deleted before anything is run. The builds
are unoptimized, and share their objects if ccache is installed."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from program import BAD_INPUT, NOT_CONVERGED, Program

pytestmark = pytest.mark.long

ROOT = Path(__file__).parents[2]
CLAMPED_CENTRE = 1.26531908748e-3
SCRIPT = """
import json, os, biharm, h5py
result = biharm.solve(degree=5, level=4)
result.plot()
found = dict(value=float(result.probe(0.5, 0.5)), ranks=result.report["ranks"],
             file=biharm.__file__, maps=open("/proc/self/maps").read())
with h5py.File("memory", "w", driver="core", backing_store=False) as file:
    file["u"] = result.u  # h5py brings an HDF5 of its own, beside biharm's
json.dump(found, open(f"found-{os.getpid()}.json", "w"))
"""


def run(*command, **options):
    words = [str(word) for word in command]
    result = subprocess.run(words, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module", autouse=True)
def _cheap_builds(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONPATH", raising=False)
        patch.setenv("PIP_NO_COMPILE", "0")  # which pip reads as --no-compile
        patch.setenv("MPLBACKEND", "agg")
        patch.setenv("BIHARM_CUDA", "OFF")
        patch.setenv("CMAKE_ARGS", "-DBIHARM_SIMD=")
        patch.setenv("SKBUILD_CMAKE_BUILD_TYPE", "None")
        if shutil.which("ccache"):
            # ccache needs the same relative paths in every build.
            patch.setenv("SKBUILD_BUILD_DIR", "build")
            patch.setenv("CMAKE_C_COMPILER_LAUNCHER", "ccache")
            if "CCACHE_DIR" not in os.environ:
                patch.setenv("CCACHE_DIR", str(tmp_path_factory.mktemp("ccache")))
            patch.setenv("CCACHE_BASEDIR", str(tmp_path_factory.getbasetemp()))
        patch.setenv("TMPDIR", str(tmp_path_factory.mktemp("tmp")))
        yield


def copy_working_tree(folder):
    names = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in names.split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)


def make_venv(folder, *options):
    run(sys.executable, "-m", "venv", *options, folder)
    return folder / "bin" / "python"


def install_checkout(source, venv):
    run(make_venv(venv, "--system-site-packages"), "-m", "pip", "install", source)


def install_git_url(source, venv):
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message", "Copy"]):
        run(*git, *step)
    run(make_venv(venv, "--system-site-packages"), "-m", "pip", "install", f"git+{source.as_uri()}")


def install_wheel(source, venv):
    """The wheel is built from the sdist, and its venv has only what the wheel asks for."""
    python = make_venv(venv)
    run(python, "-m", "pip", "install", "build")
    run(python, "-m", "build", "--outdir", venv / "dist", source)
    run(python, "-m", "pip", "install", *venv.glob("dist/*.whl"))


ROUTES = {"checkout": install_checkout, "git": install_git_url, "wheel": install_wheel}


@pytest.fixture(scope="module", params=ROUTES)
def venv(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    copy_working_tree(folder / "source")
    ROUTES[request.param](folder / "source", folder / "venv")
    shutil.rmtree(folder / "source")
    return folder / "venv"


@pytest.mark.parametrize("ranks", [1, 2])
def test_import(venv, tmp_path, ranks):
    (tmp_path / "script.py").write_text(SCRIPT)
    result = Program(str(venv / "bin" / "python"), tmp_path).run("script.py", ranks)
    assert result.returncode == 0, result.stderr
    answers = [json.loads(path.read_text()) for path in tmp_path.glob("found-*.json")]
    assert len(answers) == ranks
    for found in answers:
        assert found["value"] == pytest.approx(CLAMPED_CENTRE, rel=1e-6)
        assert found["ranks"] == ranks
        ours = [found["file"], *re.findall(r"/\S*/[^/\s]*biharm[^/\s]*$", found["maps"], re.M)]
        assert all(Path(path).is_relative_to(venv) for path in ours)


def test_commands(venv, tmp_path):
    program = Program(str(venv / "bin" / "biharm"), tmp_path)
    report = program.solve("--degree 5 --level 4 --output plate.h5", ranks=2)
    assert report["ranks"] == 2
    assert report["probes"][0]["value"] == pytest.approx(CLAMPED_CENTRE, rel=1e-6)
    assert program.run("solve --degree 99", ranks=2).returncode == BAD_INPUT
    assert program.run("solve --level 4 --tol 1e-12 --max-iterations 1").returncode == NOT_CONVERGED

    run(venv / "bin" / "biharm-report", "plate.h5", cwd=tmp_path)
    assert "plate" in (tmp_path / "biharm-report" / "runs.csv").read_text()
    assert Program(str(venv / "bin" / "biharm-report"), tmp_path).run("no.h5").returncode == 2


def test_the_command_is_the_program_itself(venv):
    """So that signals reach it, and thousands of ranks start without Python."""
    assert (venv / "bin" / "biharm").read_bytes().startswith(b"\x7fELF")


def test_one_version(venv, biharm):
    version = biharm.run("--version").stdout.split()[1]
    assert run(venv / "bin" / "biharm", "--version").split()[1] == version
    code = "import biharm, importlib.metadata as m; print(biharm.__version__, m.version('biharm'))"
    assert run(venv / "bin" / "python", "-c", code, cwd=venv).split() == [version, version]


def test_only_the_product_is_installed(venv):
    [record] = venv.glob("lib/*/site-packages/biharm-*.dist-info/RECORD")
    files = [line.split(",")[0] for line in record.read_text().splitlines()]
    folders = {Path(name).parts[0] for name in files}
    assert folders == {"..", "biharm", "biharm_report", record.parent.name}
    commands = {Path(name).name for name in files if name.startswith("..")}
    assert commands == {"biharm", "biharm-report"}
    assert "biharm/py.typed" in files
    assert not [name for name in files if "test" in name or "emulat" in name]
