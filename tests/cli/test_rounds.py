"""Colours that share an exchange give the same bits as colours that do not."""

import math
import os

import numpy as np
import pytest

heavy, long = pytest.mark.heavy, pytest.mark.long


@pytest.mark.parametrize(
    ("case", "ranks", "variants"),
    [
        ("--degree 3 --cells 75x61", 6, ["2", "1,4,8"]),
        ("--degree 4 --cells 37x34 --start zero --precision double", 4, ["1,2,4", "8"]),
        ("--degree 3 --cells 13x50 --size 1x1 --local-solver exact --steps 2", 4, ["2,4"]),
        ("--degree 3 --cells 40x36 --solver fmg --gather-below 2000", 9, ["4,2"]),
        (
            "--degree 2 --cells 24x21 --penalty 30 --start zero --tol 1e-3",
            2,
            ["2,4"],
        ),  # turns symmetric
        pytest.param("--degree 3 --cells 11x10x13 --cycle lean", 8, ["2", "1,4,16"], marks=heavy),
        pytest.param("--degree 3 --cells 7x6x61 --cycle v --solver gmres", 3, ["8"], marks=heavy),
        pytest.param("--degree 3 --cells 27x26x25", 27, ["1,2", "4", "8,16"], marks=long),
    ],
)
def test_the_same_bits(biharm, monkeypatch, case, ranks, variants):
    biharm.binary = os.environ["BIHARM_WITH_ROUNDS"]
    options = f"{case} --threads 1" + " --gather-below 1" * ("--gather-below" not in case)

    def solve(rounds):
        monkeypatch.setenv("BIHARM_ROUNDS", rounds)
        return biharm.solve_for_values(options, ranks)

    plain, expected = solve("1")
    assert sum(math.prod(grid) > 1 for grid in plain["timings"]["grid"]) >= 2
    halo = plain["timings"]["operations"].index("halo")
    for rounds in variants:
        report, values = solve(rounds)
        assert np.array_equal(values, expected)
        assert report["probes"] == plain["probes"]  # with their mesh errors
        assert report["timings"]["calls"][1][halo] < plain["timings"]["calls"][1][halo]


@pytest.mark.heavy  # a sanitizer must be the first library
@pytest.mark.parametrize("precision", ["mixed", "double"])
def test_mpi_gets_aligned_messages(biharm, precision):
    wrapper = ["env", f"LD_PRELOAD={os.environ['BIHARM_SLOW_NETWORK']}"]
    options = f"--degree 3 --cells 41x39 --threads 1 --quiet --precision {precision}"
    result = biharm.run(f"solve {options}", 4, wrapper)
    assert (result.returncode, result.stderr) == (0, "")
