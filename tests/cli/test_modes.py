"""biharm modes and biharm buckle, against closed forms and separate Ritz computations."""

import itertools
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from program import BAD_INPUT, NOT_CONVERGED, assert_refused, parse_json

FREE = "--poisson-ratio 0.3 --boundary free"


def find(biharm, arguments, ranks=1):
    result = biharm.run(f"{arguments} --json --threads 1", ranks)
    assert (result.returncode, result.stderr) == (0, ""), result.stderr
    return parse_json(result.stdout)


def squared_wave_numbers(size, first=1):
    """Those of products of sines, or from 0 on of cosines: one row per direction."""
    waves = np.array(list(itertools.product(range(first, 30), repeat=len(size))))
    return (np.pi * waves / size).T ** 2


@pytest.mark.parametrize(
    ("options", "expected", "tolerance"),
    [
        ("--level 4 --degree 6", [35.985191, 73.393846, 73.393846, 108.21650], 1e-6),
        (
            f"--level 4 --degree 6 {FREE}",
            [0, 0, 0, 13.468197, 19.596137, 24.270201, 34.800891, 34.800891],
            1e-6,
        ),
        (
            f"--level 5 {FREE},xmin=clamped",
            [3.471002, 8.506190, 21.283895, 27.198681, 30.95420],
            1e-4,
        ),
    ],
)
def test_frequencies_of_the_square(biharm, options, expected, tolerance):
    report = find(biharm, f"modes --count {len(expected)} {options}")
    assert report["frequencies"] == pytest.approx(expected, rel=tolerance)
    assert report["warnings"] == []


@pytest.mark.parametrize(
    ("edges", "expected"),
    [("supported", 4), ("clamped", 10.073948), ("supported,ymax=free", 1.4015981)],
)
def test_buckling_of_the_square(biharm, edges, expected):
    options = f"--level 4 --degree 6 --poisson-ratio 0.3 --boundary {edges}"
    report = find(biharm, f"buckle --compression 1,0 {options}")
    assert report["factors"] == pytest.approx([expected * np.pi**2], rel=1e-6)


@pytest.mark.parametrize(("edges", "first"), [("supported", 1), ("symmetric", 0)])
def test_all_coefficients_count(biharm, edges, first):
    report = find(
        biharm,
        f"modes --count 9 --size 3x2 --cells 21x13 --degree 5 --boundary {edges} "
        "--rigidity 2 --tension 3 --foundation 500 --mass 7",
    )
    waves = np.sort(squared_wave_numbers((3, 2), first).sum(axis=0))[:9]
    expected = np.sqrt((2 * waves**2 + 3 * waves + 500) / 7)
    assert report["frequencies"] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("options", "rigid"),
    [(",xmin=supported", 1), (",xmin=symmetric", 2), (" --tension 1", 1), (",ymax=clamped", 0)],
)
def test_rigid_modes_are_counted(biharm, options, rigid):
    frequencies = find(biharm, f"modes --count 4 --level 2 {FREE}{options}")["frequencies"]
    assert frequencies[:rigid] == [0] * rigid
    assert frequencies[rigid] > 1


def test_a_pull_across_the_compression(biharm):
    report = find(
        biharm, "buckle --compression 1,-2 --count 3 --level 4 --degree 6 --boundary supported"
    )
    x, y = squared_wave_numbers((1, 1))
    factors = (x + y) ** 2 / (x - 2 * y)
    assert report["factors"] == pytest.approx(np.sort(factors[factors > 0])[:3], rel=1e-6)


def test_a_cube_has_a_triple_mode(biharm):
    report = find(biharm, "modes --count 4 --cells 4x4x4 --boundary supported")
    assert report["frequencies"] == pytest.approx(np.pi**2 * np.array([3, 6, 6, 6]), rel=1e-3)


def test_shapes_are_stored_alike_by_any_ranks(biharm):
    options = "modes --count 2 --size 2x1 --cells 32x16 --boundary supported --gather-below 100"
    reports = [find(biharm, f"{options} --output {n}.h5", n) for n in (1, 3)]
    assert reports[1]["frequencies"] == pytest.approx(reports[0]["frequencies"], rel=1e-10)
    with biharm.open("1.h5") as one, biharm.open("3.h5") as three:
        assert list(three["modes/frequencies"]) == reports[1]["frequencies"]
        x, y = np.meshgrid(three["mesh/x"], three["mesh/y"])
        for n in (1, 2):
            shape = three[f"modes/shape_{n}"][...]
            exact = np.sin(n * np.pi * x / 2) * np.sin(np.pi * y)
            assert min(abs(shape - exact).max(), abs(shape + exact).max()) < 1e-4
            assert abs(shape - one[f"modes/shape_{n}"]).max() < 1e-4
    arrays = ElementTree.parse(biharm.folder / "3.xdmf").findall(".//Attribute/DataItem")
    assert [array.text for array in arrays] == ["3.h5:/modes/shape_1", "3.h5:/modes/shape_2"]


def test_the_report_draws_the_shapes(biharm):
    pytest.importorskip("matplotlib")
    report = find(biharm, "modes --count 2 --level 2 --output plate.h5")
    script = Path(biharm.binary).with_name("biharm-report")
    text = subprocess.check_output([script, "plate.h5"], cwd=biharm.folder, text=True)
    assert f"{report['frequencies'][1]:.9g}" in text
    assert (biharm.folder / "biharm-report/modes-1.png").read_bytes().startswith(b"\x89PNG")


def test_a_coarse_mesh_is_doubted(biharm):
    report = find(biharm, "modes --count 6 --level 3 --degree 2 --boundary supported")
    exact = np.sort(squared_wave_numbers((1, 1)).sum(axis=0))[:6]
    assert np.all(abs(report["frequencies"] - exact) < report["mesh_errors"])
    assert "too coarse" in report["warnings"][0]


def test_too_few_iterations(biharm):
    result = biharm.run("modes --level 3 --max-iterations 1 --json")
    assert_refused(result, NOT_CONVERGED, "not converged")
    assert not parse_json(result.stdout)["converged"]


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        ("modes --count 0", "count"),
        ("modes --mass 0", "mass"),
        ("modes --load 1", "load"),
        ("modes --count 10 --level 1 --degree 2", "only 9 modes"),
        ("buckle", "--compression"),
        ("buckle --compression -1,0", "nothing compresses"),
        (f"buckle --compression 1,0 {FREE}", "nothing holds"),
    ],
)
def test_bad_input(biharm, arguments, word):
    assert_refused(biharm.run(arguments), BAD_INPUT, word)
