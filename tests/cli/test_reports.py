"""What the program prints: JSON, the summary, progress and help."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from program import parse_json

MANUAL = Path(__file__).parents[2] / "docs" / "solve.md"


@pytest.mark.parametrize("ranks", [1, 2])
def test_json_is_one_object_with_the_promised_keys(biharm, ranks):
    result = biharm.run("solve --json --degree=3 --cells=6x4x2 --threads 1", ranks)
    report = parse_json(result.stdout)
    expected = {
        "dim": 3,
        "degree": 3,
        "cells": [6, 4, 2],
        "dofs": 19 * 13 * 7,
        "ranks": ranks,
        "threads": 1,
        "backend": "cpu",
        "transport": "host-mpi",
        "converged": True,
    }
    assert {name: report[name] for name in expected} == expected
    assert isinstance(report["dofs"], int)
    assert [probe["point"] for probe in report["probes"]] == [[0.5, 0.5, 0.5]]
    assert "error_l2" not in report

    history, seconds = report["history"], report["seconds"]
    assert len(history) == report["iterations"] + 1
    assert history[-1] <= 1e-8 < history[-2]
    digits = math.log10(history[0] / history[-1])
    assert report["fractional_iterations"] == pytest.approx(8 * report["iterations"] / digits)
    assert min(seconds["setup"], seconds["solve"]) > seconds["output"] == 0
    assert report["mdofs_per_second"] == report["dofs"] / seconds["solve"] / 1e6
    assert report["peak_memory_bytes"] > ranks * 1e6


def test_probes_keep_their_order_and_every_digit(biharm):
    points = [[0.1 + 0.2, 1 / 3], [0, 0.5], [2, 1], [1.7, 0.9]]
    probes = " ".join(f"--probe {x!r},{y!r}" for x, y in points)
    report = biharm.solve(f"--problem sine --degree 7 --level 4 --size 2x1 --tol 1e-12 {probes}")
    assert [probe["point"] for probe in report["probes"]] == points
    exact = [math.sin(math.pi * x / 2) * math.sin(math.pi * y) for x, y in points]
    assert [probe["value"] for probe in report["probes"]] == pytest.approx(exact, abs=1e-11)


def test_timings_account_for_the_solve(biharm):
    report = biharm.solve("--degree 3 --level 5 --threads 1", ranks=2)
    tables = {name: np.array(table) for name, table in report["timings"].items()}
    halo = report["timings"]["operations"].index("halo")
    assert tables["cells"][:3].tolist() == [[32, 32], [16, 16], [8, 8]]
    assert tables["calls"].shape == (report["levels"], len(tables["operations"]))
    assert (tables["seconds_min"] <= tables["seconds_max"]).all()
    two_ranks_mean = (tables["seconds_min"] + tables["seconds_max"]) / 2
    np.testing.assert_allclose(tables["seconds_mean"], two_ranks_mean)
    assert 0 < tables["seconds_mean"].sum() <= report["seconds"]["solve"]
    assert tables["bytes"][0, halo] > tables["messages"][0, halo] > 0


def test_precision_and_instruction_set_can_be_chosen(biharm):
    report = biharm.solve("--level 3 --simd portable --precision double")
    assert (report["simd"], report["precision"]) == ("portable", "double")


def test_progress_and_summary_are_printed_once_and_apart(biharm):
    result = biharm.run("solve --degree 5 --level 5", ranks=2)
    assert result.stdout.count("u(0.5, 0.5) = 1.2653190") == 1
    assert result.stderr.count("25921 DoFs") == 1
    [iterations] = re.findall(r"Converged +in (\d+) iterations?", result.stdout)
    steps = re.findall(r"^ +(\d+) +\d\.\d\de[-+]\d\d$", result.stderr, re.MULTILINE)
    assert steps[-1] == iterations
    assert len(steps) == len(set(steps))


@pytest.mark.heavy
@pytest.mark.parametrize("options", ["", "--dim 3 --degree 7"])
def test_default_mesh_has_a_million_dofs_or_two(biharm, options):
    assert 1e6 <= biharm.solve(f"{options} --tol 1e-2")["dofs"] <= 2e6


def test_help_and_manual_list_the_same_options(biharm):
    result = biharm.run("solve --help")
    assert (result.returncode, result.stderr) == (0, "")
    assert re.search(r"--tol T .*\[1e-08\]", result.stdout)
    in_help = re.findall(r"^  (--[a-z-]+)", result.stdout, re.MULTILINE)
    assert in_help == re.findall(r"^\| `(--[a-z-]+)", MANUAL.read_text(), re.MULTILINE)


def test_general_help_and_version(biharm):
    assert re.search(r"^  solve ", biharm.run("--help").stdout, re.MULTILINE)
    assert re.fullmatch(r"biharm \d+\.\d+\.\d+\n", biharm.run("--version", ranks=2).stdout)
