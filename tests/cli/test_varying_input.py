"""Descriptions of a varying plate that must be refused."""

import numpy as np
import pytest
from program import BAD_INPUT, assert_refused

NU = "--poisson-ratio 0.3"
GRID = f"{NU} --rigidity-grid"


@pytest.mark.long
@pytest.mark.parametrize(
    ("options", "words"),
    [
        (f"{NU} --level 2 --rigidity 'x < 0.75'", ["rigidity is 0 at x = 0.77"]),
        (f"{NU} --level 2 --young 1 --thickness y-0.1", ["thickness is -0.07", "y = 0.028"]),
        ("--level 2 --foundation x-0.5", ["foundation is -0.47", "x = 0.028"]),
        (f"--level 2 {GRID} gap.npy", ["rigidity is missing", "x = 0.75, y = 0.25"]),
        (f"--size 3x2 {GRID} d.csv", ["does not cover", "x = 0 to 2"]),
        (f"{GRID} d.csv --export d.csv", ["would replace --rigidity-grid"]),
        (f"{GRID} d.csv --rigidity 2", ["--rigidity and --rigidity-grid"]),
        (f"{GRID} d.csv --young 2", ["--rigidity-grid and --young"]),
        ("--thickness 2", ["--young"]),
        ("--young 1 --thickness 2", ["--poisson-ratio"]),
        ("--rigidity 1+x", ["--poisson-ratio"]),
        ("--dim 3 --foundation x", ["2D"]),
        ("--dim 3 --refine-edges 2", ["2D"]),
        (f"{NU} --opening 0.5,0.5,1.5,1", ["outside the box"]),
        (f"{NU} --opening 0.5,0.5,0.5,1", ["no area"]),
        ("--breaks-x 0,0.6,0.5,1", ["--breaks-x", "rising"]),
        ("--breaks-x 0,1,2 --size 1x1", ["--size", "--breaks-x"]),
        ("--breaks-x 0,1 --breaks-y 0,1 --cells 4x4", ["--cells"]),
        ("--refine-at 2,0.5", ["--refine-at", "outside"]),
        ("--problem sine --foundation x", ["sine"]),
    ],
)
def test_bad_plates_are_refused(biharm, options, words):
    np.save(biharm.folder / "gap.npy", [[1, np.nan], [1, 1]])
    (biharm.folder / "d.csv").write_text("y\\x,0.5,1.5\n0.5,1,2\n1.5,3,4\n")
    assert_refused(biharm.run(f"solve --quiet --threads 1 {options}"), BAD_INPUT, *words)


@pytest.mark.long
def test_a_bad_value_on_one_rank_stops_all(biharm):
    result = biharm.run(f"solve --quiet {NU} --level 4 --rigidity 'x + y < 1.9'", ranks=3)
    assert (result.returncode, result.stderr.count("error: the rigidity is 0")) == (BAD_INPUT, 1)


@pytest.mark.long
@pytest.mark.parametrize("command", ["plan", "study convergence"])
def test_plans_and_studies_are_of_constant_plates(biharm, command):
    assert_refused(biharm.run(f"{command} --refine-edges 1"), BAD_INPUT, "constant plate")
