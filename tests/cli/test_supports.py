"""Rigid and spring supports, and plates that are held very softly."""

from pathlib import Path

import numpy as np
import pytest
from program import BAD_INPUT, assert_refused, parse_json, relative_difference

FREE = "--boundary free --poisson-ratio 0.3 --threads 1"
CORNERS = [(0, 0), (1, 0), (0, 1), (1, 1)]
SCATTERED = [(0.1, 0.2), (0.8, 0.3, 40), (0.5, 1), (0.97, 0.75), (0.45, 0.5, 1e9)]
MANY = [(i / 13, j / 14) for i in range(14) for j in range(15)]


def each(option, rows):
    return " ".join(f"--{option} {','.join(map(str, row))}" for row in rows)


def on(supports):
    return each("support", supports)


def assert_balanced(report):
    forces = report["reactions"]
    carried = sum(forces["faces"].values()) + sum(forces["supports"]) + forces["foundation"]
    assert carried == pytest.approx(report["total_force"], rel=1e-9)


def solve(biharm, options, ranks=1):
    report, values = biharm.solve_for_values(options, ranks)
    assert_balanced(report)
    return report, values


def eigenvalues(biharm, command):
    result = biharm.run(f"{command} --json --quiet")
    assert result.returncode == 0, result.stderr
    report = parse_json(result.stdout)
    return report.get("frequencies") or report["factors"]


def test_the_square_on_its_corners(biharm):
    report, _ = solve(biharm, f"{FREE} {on(CORNERS)} --level 4 --probe .5,.5 --probe 0,0")
    centre, corner = report["probes"]
    assert centre["value"] == pytest.approx(0.0255065, abs=5e-8)
    assert abs(corner["value"]) < 1e-9
    assert report["reactions"]["supports"] == pytest.approx([0.25] * 4)
    with biharm.open("values.h5") as file:
        assert list(file["summary/reactions/supports"]) == report["reactions"]["supports"]


@pytest.mark.parametrize(
    "plate",
    [
        "--boundary supported,ymax=free --value 0.01*x*y",
        "--boundary free,xmin=supported --foundation 1",
        pytest.param("--boundary free --foundation 300 --tension 2", marks=pytest.mark.long),
        pytest.param("--boundary periodic --foundation 20", marks=pytest.mark.long),
    ],
)
def test_reactions_are_the_point_loads_that_meet_the_supports(biharm, plate):
    options = f"{plate} --poisson-ratio 0.3 --cells 7x6 --load 1+x --tol 1e-12 --threads 1"
    points = [support[:2] for support in SCATTERED]
    report, values = solve(biharm, f"{options} {on(SCATTERED)}")
    forces = report["reactions"]["supports"]
    loads = [(*point, -force) for point, force in zip(points, forces)]
    loaded, expected = biharm.solve_for_values(
        f"{options} {each('point-load', loads)} {each('probe', points)}"
    )
    assert relative_difference(values, expected) < 1e-9
    for support, force, probe in zip(SCATTERED, forces, loaded["probes"]):
        give = force / support[2] if len(support) == 3 else 0
        assert probe["value"] == pytest.approx(give, abs=1e-9 * np.abs(values).max())
    assert report["reactions"]["faces"] == pytest.approx(loaded["reactions"]["faces"])


@pytest.mark.long
@pytest.mark.parametrize(
    "method",
    [
        "--start zero",
        "--start zero --cycle lean",
        "--solver gmres",
        "--smoother avs",
        "--smoother avs-atomic --solver gmres --start zero",
        "--local-solver fdm --coarse-solver smoother",
        "--initial coarse.h5",
    ],
)
def test_the_error_is_within_tol(biharm, method):
    options = f"{FREE} {on(SCATTERED)} --degree 3 --cells 13x11"
    _, exact = solve(biharm, f"{options} --precision double --tol 1e-13")
    if "initial" in method:
        biharm.solve(f"{FREE} --foundation 1 --degree 3 --cells 13x11 --output coarse.h5")
    assert relative_difference(solve(biharm, f"{options} {method}")[1], exact) < 1e-8


@pytest.mark.parametrize(
    ("plate", "ranks"),
    [
        ("--boundary free", 4),
        pytest.param("--boundary free,xmin=supported", 3, marks=pytest.mark.long),
        pytest.param("--boundary periodic --solver gmres", 4, marks=pytest.mark.long),
    ],
)
def test_any_ranks_give_the_same(biharm, plate, ranks):
    options = f"{FREE} {plate} {on(SCATTERED)} --cells 8x8 --gather-below 1"
    (one, expected), (many, values) = (solve(biharm, options, n) for n in (1, ranks))
    assert many["iterations"] == one["iterations"]
    assert relative_difference(values, expected) < 1e-11
    assert many["reactions"]["supports"] == pytest.approx(one["reactions"]["supports"], abs=1e-10)


@pytest.mark.long
@pytest.mark.parametrize("ranks", [1, 3])
def test_full_multigrid_is_well_within_the_mesh_error(biharm, ranks):
    options = f"{FREE} --boundary free,xmin=supported {on(SCATTERED)} --gather-below 1"
    _, exact = solve(biharm, f"{options} --level 3 --tol 1e-12")
    _, finer = solve(biharm, f"{options} --level 4")
    _, values = solve(biharm, f"{options} --level 3 --solver fmg", ranks)
    mesh_error = relative_difference(exact[::4, ::4], finer[::8, ::8])
    assert relative_difference(values, exact) < 0.01 * mesh_error


@pytest.mark.long
@pytest.mark.parametrize("degree", [2, 3, 5])
def test_iterations_are_nearly_the_clamped_plates(biharm, degree):
    options = f"--degree {degree} --level 5 --start zero --threads 1"
    clamped = biharm.solve(f"{options} --cycle v")["iterations"]
    for supports in CORNERS, SCATTERED, MANY:
        assert solve(biharm, f"{options} {FREE} {on(supports)}")[0]["iterations"] <= clamped + 2


def test_a_period_on_one_column_is_four_symmetric_quarters(biharm):
    options = "--threads 1 --tol 1e-11 --probe .5,.5"
    whole, _ = solve(biharm, f"{options} --boundary periodic --level 4 --support 1,0")
    quarter, _ = solve(
        biharm, f"{options} --boundary symmetric --level 3 --size .5x.5 --support 0,0"
    )
    value, error = (whole["probes"][0][key] for key in ("value", "mesh_error"))
    assert value == pytest.approx(quarter["probes"][0]["value"], rel=1e-9)
    # Of the Fourier series, only the terms with an odd m + n differ between column and centre.
    m, n = np.mgrid[-300:301, -300:301]
    series = np.sum(2 / (4 * np.pi**2 * (m**2 + n**2)[(m + n) % 2 == 1]) ** 2)
    assert abs(value - series) < error < 0.01 * series


def test_supports_that_nearly_touch_get_a_double_cycle(biharm):
    pair = [(0.3, 0.3), (0.30001, 0.3)]
    report, values = solve(biharm, f"{FREE} --level 3 {on(CORNERS + pair)} {each('probe', pair)}")
    assert "double precision" in report["note"]
    first, second = (probe["value"] for probe in report["probes"])
    assert abs(second - first) / 1e-5 < 1e-6 * values.max()  # they clamp the slope


def test_a_load_on_a_support_bends_nothing(biharm):
    report, values = solve(biharm, f"{FREE} --level 2 {on(SCATTERED)} --point-load 0.1,0.2,3")
    assert report["reactions"]["supports"] == pytest.approx([3, 0, 0, 0, 0], abs=1e-12)
    assert np.abs(values).max() < 1e-14


@pytest.mark.long
@pytest.mark.parametrize("mesh", ["4 --cells 13x13", "3 --cells 8x8", "2 --cells 15x16"])
def test_mesh_errors_cover_what_is_missed_at_the_supports(biharm, mesh):
    columns = on([(x, y) for x in (0.25, 0.75) for y in (0.25, 0.75)])
    probes = each("probe", np.random.default_rng(1).random((20, 2)).tolist())
    fine, coarse = (
        biharm.solve(f"{FREE} {columns} {probes} --degree {choice}")["probes"]
        for choice in ("6 --level 6", mesh)
    )
    for probe, reference in zip(coarse, fine):
        assert abs(probe["value"] - reference["value"]) < probe["mesh_error"]


def test_moments_at_a_support_are_called_singular(biharm):
    report, _ = solve(biharm, "--poisson-ratio 0.3 --level 3 --threads 1 --support .5,.5")
    [warning] = report["warnings"]
    assert "at a support are singular" in warning


@pytest.mark.parametrize("foundation", [1e-6, 1e-12])
def test_a_beam_on_a_very_soft_foundation(biharm, foundation):
    """It floats on the load's linear part, x - 1/6, and bends under the rest."""
    report, _ = solve(
        biharm,
        f"{FREE} --poisson-ratio 0 --foundation {foundation} --load x^2 --degree 6 --cells 4x3"
        " --probe 0.3,0.6",
    )
    [probe], x = report["probes"], 0.3
    assert probe["value"] == pytest.approx((x - 1 / 6) / foundation, rel=1e-8)
    assert probe["moments"]["xx"] == pytest.approx(-((x * (1 - x)) ** 2) / 12, rel=1e-7)
    assert report["warnings"] == []


def test_very_soft_springs_bend_the_plate_like_rigid_ones(biharm):
    rigid, soft = (
        solve(biharm, f"{FREE} --level 3 {on([(*corner, k) for corner in CORNERS])}")[0]["probes"][
            0
        ]
        for k in (1e30, 1e-12)
    )
    assert soft["value"] == pytest.approx(0.25e12, rel=1e-10)
    assert soft["moments"] == pytest.approx(rigid["moments"], abs=1e-8)


def test_a_soft_foundation_takes_the_moment_about_a_line_of_supports(biharm):
    """The plate turns about y = 0 by u = 1.5 y / foundation, which carries 3/4 of the load."""
    line = on([(0, 0), (0.5, 0), (1, 0)])
    report, _ = solve(biharm, f"{FREE} --level 2 --foundation 1e-12 {line}")
    assert report["probes"][0]["value"] == pytest.approx(0.75e12, rel=1e-10)
    assert report["reactions"]["foundation"] == pytest.approx(0.75, rel=1e-10)


def test_modes_on_supports(biharm):
    # The free square's fifth mode vanishes on both diagonals.
    on_corners = eigenvalues(biharm, f"modes {FREE} --level 3 --count 4 {on(CORNERS)}")
    assert on_corners == pytest.approx([7.111, 15.770, 15.770, 19.596137], rel=1e-4)
    on_diagonal = eigenvalues(biharm, f"modes {FREE} --level 3 --count 5 {on([(0, 0), (1, 1)])}")
    assert on_diagonal[0] == 0 < on_diagonal[1]
    assert on_diagonal[4] == pytest.approx(19.596137, rel=1e-6)


@pytest.mark.long
def test_buckling_on_supports(biharm):
    """A central column leaves the shape of two half waves. Soft springs let the plate tip."""
    options = "buckle --level 3 --threads 1 --compression 1,0"
    [factor] = eigenvalues(biharm, f"{options} --boundary supported --support .5,.5")
    assert factor == pytest.approx(6.25 * np.pi**2, rel=1e-5)
    springs = on([(*corner, 1e-3) for corner in CORNERS])
    assert eigenvalues(biharm, f"{options} {FREE} {springs}") == pytest.approx([1e-3], rel=1e-4)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (f"{FREE} --support .5,.5", ["tilt about its only support"]),
        (f"{FREE} {on([(0, 0), (0.1, 0.3), (0.3, 0.9, 5)])}", ["turn about the line"]),
        (f"{FREE} --boundary free,xmin=supported --support 0,.5", ["turn about its edge xmin"]),
        ("--support 1,.5", ["on the face xmax"]),
        ("--support .5,.5 --support .5,.5", ["two rigid supports"]),
        ("--support .5,.5,0", ["stiffness"]),
        ("--support .5,2", ["outside"]),
        ("--support .5", ["X,Y"]),
        ("--dim 3 --support .5,.5,.5", ["2D"]),
        (f"{FREE} --degree 2 {on(MANY)}", ["cannot tell", "more cells"]),
        (f"{FREE} --foundation 1e-14 --load 'cos(2*pi*x)'", ["softly", "rounding"]),
    ],
)
def test_refusals(biharm, options, words):
    assert_refused(biharm.run(f"solve --quiet --level 2 {options}"), BAD_INPUT, *words)


@pytest.mark.long
def test_the_slab_on_columns(biharm):
    example = Path(__file__).parents[2] / "examples/plates/columns.ini"
    report = biharm.solve(f"--config {example}")
    assert_balanced(report)
    assert report["total_force"] == pytest.approx(10000 * 20 * 14)
    assert report["warnings"] == []
    forces = np.reshape(report["reactions"]["supports"], (3, 4))
    assert forces == pytest.approx(forces[::-1, ::-1], rel=1e-6)
