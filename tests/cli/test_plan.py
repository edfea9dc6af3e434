"""biharm plan says what a real run then does."""

import os

import pytest
from program import BAD_INPUT, assert_refused, parse_json

heavy = pytest.mark.heavy


def plan(biharm, options):
    result = biharm.run(f"plan --json {options}")
    assert result.returncode == 0, result.stderr
    return parse_json(result.stdout), result.stderr


def assert_counts_equal(biharm, ranks, options):
    options += " --start zero"
    planned, _ = plan(biharm, f"--ranks {ranks} {options}")
    run = biharm.solve(f"{options} --tol 1e-2 --threads 1", ranks)
    timings = run["timings"]
    assert (planned["dofs"], planned["grid"]) == (run["dofs"], run["grid"])
    assert planned["equation"] == run["config"]["equation"]
    assert [level["grid"] for level in planned["by_level"]] == timings["grid"]
    for operation in ("halo", "gather"):
        column = timings["operations"].index(operation)
        for name in ("messages", "bytes"):
            expected = [level[operation][name] * run["cycles"] for level in planned["by_level"]]
            assert [row[column] for row in timings[name]] == expected
    transfers = [row[timings["operations"].index("transfer")] for row in timings["calls"]]
    assert transfers == [2 * level["corrections"] * run["cycles"] for level in planned["by_level"]]
    assert planned["bytes_per_rank"] == pytest.approx(run["allocated_bytes"], rel=0.1)
    return planned


@pytest.mark.parametrize(
    ("ranks", "options"),
    [
        (2, "--cells 75x60 --degree 3"),
        (2, "--cells 75x60 --degree 3 --problem sine"),
        (2, "--cells 75x60 --degree 3 --smoother avs --cycle lean"),
        (2, "--cells 75x60 --degree 3 --equation poisson --problem sine"),
        pytest.param(8, "--cells 15x14x12 --degree 2 --equation poisson", marks=heavy),
        pytest.param(8, "--cells 21x20x18 --degree 3", marks=heavy),
        pytest.param(8, "--level 7 --smoother avs --steps 2 --precision double", marks=heavy),
        pytest.param(16, "--cells 50x45 --degree 3", marks=heavy),
        pytest.param(27, "--cells 24x24x24 --degree 3 --gather-below 1600", marks=heavy),
    ],
)
def test_counts_equal_those_of_a_run(biharm, ranks, options):
    assert_counts_equal(biharm, ranks, options)


@pytest.mark.parametrize(
    ("rounds", "ranks", "options"),
    [
        ("1,2,4", 4, "--cells 75x60 --degree 3 --gather-below 1"),
        ("1,2,4", 4, "--cells 50x45 --degree 2 --gather-below 1 --equation poisson"),
        ("1,8", 6, "--cells 75x60 --degree 3 --gather-below 3000 --steps 2 --cycle v"),
        pytest.param("1,2,4", 8, "--cells 21x20x18 --degree 3 --gather-below 1", marks=heavy),
    ],
)
def test_counts_with_shared_exchanges(biharm, monkeypatch, rounds, ranks, options):
    monkeypatch.setenv("BIHARM_ROUNDS", rounds)
    biharm.binary = os.environ["BIHARM_WITH_ROUNDS"]
    planned = assert_counts_equal(biharm, ranks, options)
    assert planned["by_level"][1]["colours_per_exchange"] == int(rounds.split(",")[1])


def test_small_blocks_on_gpus_share_exchanges(biharm):
    levels = plan(biharm, "--ranks 64 --cells 192x192x192 --backend cuda")[0]["by_level"]
    assert [level["grid"] for level in levels[:3]] == [[4, 4, 4]] * 3
    assert sum(level[kind]["exchanges"] for level in levels for kind in ("halo", "gather")) <= 75
    assert (levels[0]["colours_per_exchange"], levels[0]["rank_patches"]) == (1, 48**3)
    assert (levels[2]["colours_per_exchange"], levels[2]["rank_patches"]) == (
        2,
        (12**3 + 16**3) / 2,
    )


def test_after_a_coarse_start_each_further_cycle_sends_what_is_planned(biharm):
    options = "--cells 75x60 --degree 3 --threads 1"
    planned, _ = plan(biharm, f"--ranks 2 {options}")
    few, more = (biharm.solve(f"{options} --tol {tol}", 2) for tol in (1e-4, 1e-11))
    cycles, halo = more["cycles"] - few["cycles"], few["timings"]["operations"].index("halo")
    sent = more["timings"]["bytes"][1][halo] - few["timings"]["bytes"][1][halo]
    assert few["start"] == "coarse"
    assert sent == cycles * planned["by_level"][1]["halo"]["bytes"] > 0
    assert planned["bytes_per_rank"] == pytest.approx(few["allocated_bytes"], rel=0.1)


def test_a_huge_run_and_its_warning(biharm):
    planned, warning = plan(biharm, "--ranks 65536 --cells 5440x5440x5440 --backend cuda")
    assert (planned["dofs"], planned["grid"], warning) == (21761**3, [32, 32, 64], "")
    assert planned["imbalance"] == 1
    assert 53 < planned["bytes_per_rank"] / (planned["dofs"] / 65536) < 64
    planned, warning = plan(biharm, "--ranks 4096 --cells 5440x5440x5440 --backend cuda")
    assert not planned["fits"]
    assert "will not fit" in warning


def test_poissons_cells_share_no_nodes(biharm):
    planned, _ = plan(biharm, "--equation poisson --dim 3 --level 6 --degree 7")
    assert planned["dofs"] == (8 * 64) ** 3
    assert 53 < planned["bytes_per_rank"] / planned["dofs"] < 56


def test_imbalance(biharm):
    assert plan(biharm, "--ranks 3 --cells 4x10")[0]["imbalance"] == pytest.approx(4 / (10 / 3))


@pytest.mark.parametrize(
    ("options", "words"), [("--ranks 0", "ranks"), ("--ranks 4 --grid 3x1", "grid")]
)
def test_bad_input(biharm, options, words):
    assert_refused(biharm.run(f"plan {options}"), BAD_INPUT, words)


def test_repeated_solves_report_their_median(biharm):
    report = biharm.solve("--level 3 --repeat 3")
    assert report["seconds"]["solve"] == sorted(report["timings"]["solves"])[1]
    assert report["probes"] == biharm.solve("--level 3")["probes"]
