"""biharm modes and biharm buckle on plates that vary."""

import numpy as np
import pytest
from program import BAD_INPUT, assert_refused, parse_json

NU = 0.3
PLATE = f"--poisson-ratio {NU} --threads 1"
STEPPED = (
    f"{PLATE} --boundary supported,ymin=free,ymax=free --cells 8x8 --degree 6"
    f" --young {12 * (1 - NU**2)} --thickness '1+(y>.5)'"
)
long = pytest.mark.long


def find(biharm, arguments, ranks=1):
    result = biharm.run(f"{arguments} --json", ranks)
    assert (result.returncode, result.stderr) == (0, ""), result.stderr
    report = parse_json(result.stdout)
    return report.get("frequencies") or report["factors"]


def stepped_eigenvalues(count, weight, foundation=(0, 0)):
    """Of STEPPED, by Ritz's method with sin(kx) times polynomials on each half that join smoothly.

    weight(k) and foundation give a factor of u² for each half.
    """
    points, weights = np.polynomial.legendre.leggauss(20)
    shared = [np.polynomial.Polynomial.basis(n) for n in range(2)]
    values = []
    for k in np.pi * np.arange(1, 6):
        stiffness = mass = 0
        for half, rigidity in enumerate((1, 8)):
            ends = [0, half - 0.5]  # from the step
            own = [np.polynomial.Legendre.basis(n, ends).integ(2, lbnd=0) for n in range(12)]
            none = [0 * shared[0]] * len(own)
            basis = shared + (none + own if half else own + none)
            y = ends[1] * (points + 1) / 2
            u, slope, bend = (
                np.array([f.deriv(d)(y) for f in basis]) * np.sqrt(weights / 4) for d in range(3)
            )
            mixed = bend @ u.T + u @ bend.T
            twist = 2 * (1 - NU) * slope @ slope.T
            energy = bend @ bend.T + k**4 * u @ u.T + k**2 * (twist - NU * mixed)
            stiffness = stiffness + rigidity * energy + foundation[half] * u @ u.T
            mass = mass + weight(k)[half] * u @ u.T
        inverses = np.linalg.eigvals(np.linalg.solve(stiffness, mass)).real
        values += list(1 / np.sort(inverses)[-count:])
    return np.sort(values)[:count]


@pytest.mark.parametrize(
    ("options", "masses", "foundation"),
    [
        ("--density 3 --foundation 200", (3, 6), (200, 200)),
        pytest.param("--mass 3", (3, 3), (0, 0), marks=long),
        pytest.param("--foundation '50+900*(y<.5)'", (1, 1), (950, 50), marks=long),
    ],
)
def test_frequencies_of_a_stepped_plate(biharm, options, masses, foundation):
    expected = np.sqrt(stepped_eigenvalues(3, lambda k: masses, foundation))
    assert find(biharm, f"modes --count 3 {STEPPED} {options}") == pytest.approx(expected, rel=1e-7)


@long
def test_a_stepped_plate_takes_a_compression_until_it_buckles(biharm):
    [critical] = expected = stepped_eigenvalues(1, lambda k: (k**2, k**2))
    assert find(biharm, f"buckle --compression 1,0 {STEPPED}") == pytest.approx(expected, rel=1e-7)
    graded = f"{STEPPED} --refine-edges 1"
    assert biharm.solve(f"{graded} --tension={-0.99 * critical},0")["converged"]
    refused = biharm.run(f"solve {graded} --tension={-1.01 * critical},0")
    assert_refused(refused, BAD_INPUT, "buckles at 0.9901 times")


@long
@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--cells 8x8 --refine-edges 1", [35.985191, 73.393846, 73.393846, 108.21650]),
        (
            "--cells 8x8 --boundary free --rigidity 1e12+0*x --mass 1e12",
            [0, 0, 0, 13.468197, 19.596137, 24.270201],
        ),
        (
            "--cells 4x4 --boundary free,xmin=clamped --refine-edges 5",
            [3.471002, 8.506190, 21.283895],
        ),
    ],
)
def test_frequencies_of_the_square(biharm, options, expected):
    """The values are those of test_modes.py."""
    found = find(biharm, f"modes --count {len(expected)} --degree 6 {PLATE} {options}")
    assert found == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("command", "edges"),
    [
        ("modes", "free"),
        pytest.param("modes", "clamped", marks=long),
        pytest.param("buckle --compression 1,.5", "clamped", marks=long),
    ],
)
def test_an_opening_across_the_width_doubles_each_value(biharm, command, edges):
    cut = f"--size 2.5x1 --cells 10x4 --opening 1,0,1.5,1 --boundary {edges}"
    one = find(biharm, f"{command} {PLATE} --count 4 --cells 4x4 --boundary {edges},xmax=free")
    two = find(biharm, f"{command} {PLATE} --count 8 {cut}")
    assert two == pytest.approx(np.repeat(one, 2), rel=1e-7)


@long
def test_supports_and_ranks(biharm):
    options = f"modes {PLATE} --count 3 --boundary free --support 0,0 --support 1,1,500"
    expected = find(biharm, f"{options} --cells 6x6")
    cut = f"{options} --cells 12x6 --size 2x1 --opening 1,0,2,1 --gather-below 1"
    assert expected[0] == 0
    assert find(biharm, cut, ranks=3) == pytest.approx(expected, rel=1e-7)


@long
@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--density 1", "needs a thickness"),
        ("--young 1 --thickness 1 --density 1 --mass 1", "leave one out"),
        ("--cells 2x2 --degree 2 --opening 0,0,1,.5 --count 7", "only 6 modes"),
    ],
)
def test_refusals(biharm, options, words):
    assert_refused(biharm.run(f"modes {PLATE} {options}"), BAD_INPUT, words)
