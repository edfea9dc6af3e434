"""The two studies, against an independent model of the paper's methods and against theory."""

import csv
from pathlib import Path

import pytest
from program import BAD_INPUT, assert_refused, parse_json

KEY = ("table", "smoother", "steps", "level", "degree")


def study(biharm, options):
    result = biharm.run(f"study {options} --json --quiet --threads 1")
    assert (result.returncode, result.stderr) == (0, "")
    return parse_json(result.stdout)["rows"]


@pytest.mark.heavy
@pytest.mark.parametrize(
    ("options", "entries"), [("--max-dofs 7e4", 8), ("--table 3 --degree 4 --max-dofs 3e5", 4)]
)
def test_paper_entries_match_the_model(biharm, options, entries):
    lines = (Path(__file__).parent / "paper-iterations.tsv").read_text().splitlines()[1:]
    known = {tuple(row[name] for name in KEY): row for row in csv.DictReader(lines, delimiter="\t")}
    rows = study(biharm, f"paper {options}")
    assert len(rows) == entries
    for row in rows:
        expected = known[tuple(str(row[name]) for name in KEY)]
        assert row["paper"] == float(expected["paper"])
        assert row["ours"] == pytest.approx(float(expected["model"]), abs=0.3, rel=0.03)


@pytest.mark.heavy
def test_paper_prints_three_counts_per_entry(biharm):
    result = biharm.run("study paper --table 2 --degree 4 --max-dofs 7e4 --threads 1")
    assert "Table 2: 2D, mvs with 1 step, local solver fdm" in result.stdout
    assert "|  4.2  4.4 " in result.stdout
    assert "|  9.2    -    -" in result.stdout


@pytest.mark.parametrize(
    "degree", [3, *[pytest.param(k, marks=pytest.mark.heavy) for k in (2, 4, 5, 6, 7)]]
)
def test_rates_are_those_of_theory(biharm, degree):
    finest = study(biharm, f"convergence --degree {degree} --max-dofs 2e4")[-1]
    assert finest["rate_energy"] == pytest.approx(degree - 1, abs=0.2)
    assert finest["rate_l2"] == pytest.approx(2 if degree == 2 else degree + 1, abs=0.2)


@pytest.mark.parametrize(("dim", "degree"), [(2, 2), pytest.param(3, 3, marks=pytest.mark.heavy)])
def test_poissons_rates(biharm, dim, degree):
    largest = (8 * (degree + 1)) ** dim
    options = f"convergence --equation poisson --dim {dim} --degree {degree} --threads 1"
    report = parse_json(biharm.run(f"study {options} --max-dofs {largest} --json").stdout)
    finest = report["rows"][-1]
    assert (report["equation"], finest["dofs"]) == ("poisson", largest)
    assert finest["rate_l2"] == pytest.approx(degree + 1, abs=0.2)
    assert finest["rate_energy"] == pytest.approx(degree, abs=0.2)

    heading, _, *rows = (
        biharm.run(f"study {options} --max-dofs {largest - 1}").stdout.strip().splitlines()
    )
    assert f"rates {degree + 1} in L2 and {degree} in energy" in heading
    assert len(rows) == 2


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("", "name a study"),
        ("paper --table 4", "--table"),
        ("paper --equation poisson", "biharm bench"),
        ("convergence --equation poisson --local-solver fdm", "local"),
        ("paper --level 3", "--level"),
        ("paper --max-dofs 10 --json", "no case"),
        ("convergence --degree 9", "degree"),
        ("convergence --smother avs", "--smoother"),
    ],
)
def test_bad_input(biharm, options, words):
    assert_refused(biharm.run(f"study {options}"), BAD_INPUT, words)
