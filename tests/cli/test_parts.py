"""What holds a plate that varies: faces, foundations and supports, for each of its parts."""

import pytest
from program import BAD_INPUT, assert_refused, relative_difference

PLATE = "--poisson-ratio 0.3 --threads 1"
FREE = f"--boundary free {PLATE}"
CORNERS = [(0, 0), (1, 0), (0, 1), (1, 1)]
L_SHAPE = "--opening .5,.5,1,1"
ON_CORNERS = 0.0255065  # the centre of a free square, as in docs/supports.md
long = pytest.mark.long


def each(option, rows):
    return " ".join(f"--{option} {','.join(map(str, row))}" for row in rows)


def solve(biharm, options, probes, ranks=1):
    """The deflections at the probes, and the report."""
    report = biharm.solve(f"{options} {each('probe', probes)}", ranks)
    forces = report["reactions"]
    carried = sum(forces["faces"].values()) + sum(forces.get("supports", [])) + forces["foundation"]
    assert carried == pytest.approx(report["total_force"], rel=1e-7)
    return [probe["value"] for probe in report["probes"]], report


@pytest.mark.parametrize(
    "varies",
    [
        "--cells 12x12 --refine-edges 3",
        pytest.param("--cells 16x16 --rigidity 1+0*x", marks=long),
        pytest.param(
            "--cells 32x16 --size 2x1 --opening 1,0,2,1 --boundary free,xmax=clamped", marks=long
        ),
    ],
)
def test_the_square_on_its_corners(biharm, varies):
    edges = PLATE if "--boundary" in varies else FREE
    options = f"{edges} {varies} {each('support', CORNERS)}"
    (centre,), report = solve(biharm, options, [(0.5, 0.5)])
    assert centre == pytest.approx(ON_CORNERS, abs=5e-8)
    assert report["reactions"]["supports"] == pytest.approx([0.25] * 4)
    assert report["iterations"] <= 6


def test_each_part_stands_on_its_own_supports(biharm):
    """A foundation under a third part does not reach the other two."""
    supports = [(x + shift, y) for shift in (0, 1.5) for x, y in CORNERS]
    options = (
        f"{FREE} --size 4x1 --cells 48x12 --opening 1,0,1.5,1 --opening 2.5,0,3,1"
        f" --rigidity '1+3*(x>1.25)' --foundation '1e4*(x>2.75)' {each('support', supports)}"
    )
    values, _ = solve(biharm, options, [(0.5, 0.5), (2, 0.5), (3.5, 0.5)])
    assert values == pytest.approx([ON_CORNERS, ON_CORNERS / 4, 1e-4], rel=3e-6)


@long
@pytest.mark.parametrize(
    ("whole", "piece"),
    [
        ("clamped", "clamped,xmax=free"),
        ("free,xmin=supported --foundation 1e-9", "free,xmin=supported --foundation 1e-9"),
        ("symmetric --foundation .1", "symmetric,xmax=free --foundation .1"),
    ],
)
def test_an_opening_across_the_width_leaves_two_plates(biharm, whole, piece):
    options, probes = f"{PLATE} --load 1+x*y --tol 1e-11", [(0.3, 0.4), (1, 0.9)]
    cut = f"--size 2x1 --cells 16x8 --opening 1,0,1.25,1 --boundary {whole}"
    values, _ = solve(biharm, f"{options} {cut}", probes)
    expected, _ = solve(biharm, f"{options} --cells 8x8 --boundary {piece}", probes)
    assert values == pytest.approx(expected, rel=1e-9)


@long
def test_a_part_across_a_periodic_end_tilts_as_one(biharm):
    plate = f"{PLATE} --size 2x1 --cells 24x12 --boundary free,xmin=periodic,xmax=periodic"
    supports = each("support", [((x + 1.5) % 2, y) for x, y in CORNERS])
    values, _ = solve(biharm, f"{plate} --opening .5,0,1.5,1 {supports}", [(0, 0.5)])
    assert values == pytest.approx([ON_CORNERS], rel=3e-6)


@pytest.mark.parametrize("alpha", [1e-10, pytest.param(1, marks=long)])
def test_a_foundation_under_a_quarter_of_a_beam(biharm, alpha):
    """Without Poisson's ratio statics give the overhang's moment, and the tilt on a soft bed."""
    options = "--boundary free --poisson-ratio 0 --threads 1 --cells 16x8"
    values, report = solve(
        biharm, f"{options} --foundation '{alpha}*(x<.25)'", [(0.5, 0.3), (0.125, 0.5)]
    )
    assert report["probes"][0]["moments"]["xx"] == pytest.approx(-0.125, rel=1e-6)
    expected = [(4 + 288 * 0.375) / alpha, 4 / alpha]
    assert values == pytest.approx(expected, rel=1e-8 + 1e-3 * alpha)


def test_three_columns_carry_an_l_shape_by_statics(biharm):
    supports = each("support", [(0, 0), (1, 0.5, 50), (0.5, 1)])
    values, report = solve(biharm, f"{FREE} {L_SHAPE} --cells 8x8 {supports}", [(1, 0.5), (0.5, 1)])
    outer = 0.75 * (5 / 12) / 1.5  # the centroid is at 5/12
    assert report["reactions"]["supports"] == pytest.approx([0.75 - 2 * outer, outer, outer])
    assert values == pytest.approx([outer / 50, 0], abs=1e-9)


@long
def test_reactions_are_the_point_loads_that_meet_the_supports(biharm):
    plate = f"{FREE} {L_SHAPE} --cells 10x14 --rigidity 1+3*x --foundation 2*y --tol 1e-11"
    points = [(0.1, 0.2), (0.5, 0.77), (0.5, 0.5), (0.93, 0.5), (0.8, 0.03)]
    report, values = biharm.solve_for_values(f"{plate} {each('support', points)}")
    loads = [(*point, -force) for point, force in zip(points, report["reactions"]["supports"])]
    _, expected = biharm.solve_for_values(f"{plate} --load 1 {each('point-load', loads)}")
    on_plate = values == values
    assert relative_difference(values[on_plate], expected[on_plate]) < 1e-7


@long
def test_ranks_agree(biharm):
    options = (
        f"{FREE} --cells 12x12 --opening .5,0,.75,1 --foundation '1e-3*y*(x<.25)' --rigidity 1+x"
        f" --gather-below 1 --tol 1e-11 {each('support', [(0.75, 0), (0.75, 1), (1, 0.5)])}"
    )
    probes = [(0.4, 0.3), (0.9, 0.1)]
    assert solve(biharm, options, probes, 4)[0] == pytest.approx(
        solve(biharm, options, probes)[0], rel=1e-9
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--opening 0,0,1,.5 --opening 0,.5,1,1", ["nothing of the plate"]),
        (f"{L_SHAPE} --opening .25,.25,.5,.5", ["only at the corner (0.5, 0.5)"]),
        (f"{L_SHAPE} --support .75,.625", ["(0.75, 0.625) is in an opening"]),
        (
            "--boundary free,xmin=clamped --opening .25,0,.5,1",
            ["the part around (0.75, 0.5)", "rise and sink"],
        ),
        *(
            pytest.param(options, words, marks=long)
            for options, words in [
                ("--boundary free,xmin=clamped --opening 0,0,.25,1", ["xmin the openings remove"]),
                (
                    "--boundary free,xmin=clamped,xmax=supported --opening .25,0,.5,1",
                    ["(0.75, 0.5)", "turn about its edge xmax"],
                ),
                (
                    "--boundary free --opening .25,0,.5,1 --foundation '1*(x>.375)'",
                    ["(0.125, 0.5)", "rise and sink"],
                ),
                (
                    f"--boundary free --opening .25,0,.5,1 {each('support', CORNERS)}",
                    ["turn about the line through its supports"],
                ),
                ("--boundary free --foundation 0*x", ["nothing holds the plate"]),
                (
                    "--boundary periodic --foundation 1 --opening 0,0,.25,.25"
                    " --opening .75,.75,1,1",
                    ["only at the corner (0, 0)"],
                ),
            ]
        ),
    ],
)
def test_refusals(biharm, options, words):
    assert_refused(biharm.run(f"solve {PLATE} --cells 8x8 {options}"), BAD_INPUT, *words)
