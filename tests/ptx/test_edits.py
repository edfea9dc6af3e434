"""It is the PTX that runs: a unit test fails once an instruction in its binary is edited."""

import os
import re
from pathlib import Path

import pytest
from program import Program

VIOLATION = 70


def run_edited(folder, topic, kernel, pattern, replacement):
    """Edits the first match in each kernel of this name, and keeps the length of the text."""
    binary = (Path(os.environ["BIHARM"]).parent / f"ptx_{topic}").read_bytes().decode("latin-1")
    edited, edits = re.subn(
        rf"(\.entry \w*{kernel}(?:(?!\n}}).)*?\s)({pattern})",
        lambda match: match[1] + replacement.ljust(len(match[2])),
        binary,
        flags=re.DOTALL,
    )
    assert edits > 0
    assert len(edited) == len(binary)
    copy = folder / "edited"
    copy.write_bytes(edited.encode("latin-1"))
    copy.chmod(0o755)
    return Program(str(copy), folder).run("")


@pytest.fixture(autouse=True)
def _one_degree(monkeypatch):
    monkeypatch.setenv("BIHARM_TEST_DEGREES", "2")


def test_an_edit_that_keeps_the_meaning_passes(tmp_path):
    assert run_edited(tmp_path, "transfer", "restrict_2d", r"mov\.u32", "mov.b32").returncode == 0


@pytest.mark.parametrize(
    ("topic", "kernel", "pattern", "replacement"),
    [
        ("operator", "apply_planes_2d", r"sub\.f64", "add.f64"),
        ("transfer", "restrict_3d", r"mul\.f32", "add.f32"),
        pytest.param("smoother", "smooth_3d", r"div\.rn\.f64", "mul.f64", marks=pytest.mark.long),
    ],
)
def test_wrong_arithmetic_fails(tmp_path, topic, kernel, pattern, replacement):
    result = run_edited(tmp_path, topic, kernel, pattern, replacement)
    assert result.returncode != 0
    assert "roundings" in result.stdout + result.stderr


@pytest.mark.parametrize(
    ("pattern", "replacement", "message"),
    [
        (r"fma\.rn\.f64", "fma.rz.f64", "unknown instruction"),
        (r"%tid\.x", "%tid.y", "unknown operand"),
        (r"\.reg \.pred", ".local .b8", "unknown directive"),
        (r"bar\.sync\s+0;", "", "a barrier is missing"),
        (r"ld\.shared\.f64", "ld.global.f64", "touched host memory"),
        (r"ld\.global\.f64", "ld.param.f64", "parameters is out of bounds"),
    ],
)
def test_the_emulator_stops(tmp_path, pattern, replacement, message):
    result = run_edited(tmp_path, "operator", "apply_planes_2d", pattern, replacement)
    assert result.returncode == VIOLATION
    assert message in result.stderr
