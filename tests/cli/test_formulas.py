"""A formula means what it does on paper, or is refused."""

import math
import random
import shlex

import pytest
from program import BAD_INPUT, assert_refused

LONGEST = 19999


def values_of(biharm, formula, *points):
    """A smooth boundary value is met at the nodes."""
    probes = " ".join(f"--probe {point}" for point in points)
    report = biharm.solve(
        f"--level 1 --threads 1 --size 0.7x1 {probes} --value={shlex.quote(formula)}"
    )
    return [probe["value"] for probe in report["probes"]]


def assert_all_mean(biharm, meanings):
    """One run checks them all: the formula gives the number of the first that is wrong, or 0."""
    tests = [
        f"(abs(({formula}) - ({value!r})) <= {1e-12 * abs(value)!r} ? 0 : 1) ? {n + 1} : "
        for n, (formula, value) in enumerate(meanings)
    ]
    wrong = round(values_of(biharm, "".join(tests) + "0", "0,0")[0])
    assert not wrong, meanings[wrong - 1]


def test_meanings(biharm):
    meanings = {
        "0.4 < 0.3 < 0.6": 0,
        "0.4 < 0.7 < 0.6": 0,
        "2 < 3 <= 3 < 4": 1,
        "4 > 3 >= 3 > 2": 1,
        "4 > 3 > 3 > 0": 0,
        "(3 > 2) > 1": 0,
        "max(3 < 2 < 1, -1)": 0,
        "0 ? 5 : 3 > 2 > 1": 1,
        "1 < 2 && 3 > 2 > 1": 1,
        "2 ≤ 2 ≤ 3 && 2 ≥ 1 && 1 ≠ 2": 1,
        "0.5 && 1": 1,
        "0 || -0.5": 1,
        "4294967296 && 1e300": 1,
        "1 || 0 && 0": 1,
        "2²³": 2**23,
        "2¹⁰ \N{MULTIPLICATION SIGN} 10⁻³": 1.024,
        "\N{MINUS SIGN}3²": -9,
        "2^3^2": 512,
        "-2**2": -4,
        "2^-1*3": 1.5,
        "2^-2^2": 1 / 16,
        "6÷2·3": 9,
        "1e\N{MINUS SIGN}3": 0.001,
        "010": 10,
        "COS (π)": math.cos(math.pi),
        "mod(-1, 3)": -1,
        "rint(-2.5)": -2,
        "sign(-3) + 2 * sign(0) + 4 * sign(2)": 3,
    }
    assert_all_mean(biharm, list(meanings.items()))


def random_condition(rng, depth):
    """A formula, and the same for Python, which also chains comparisons."""

    def join(part, signs, most):
        ours, python = part()
        for _ in range(rng.randrange(most)):
            sign, (a, b) = rng.choice(signs), part()
            ours, python = f"{ours}{sign}{a}", f"{python}{sign}{b}"
        return ours, python

    def value():
        number = rng.choice(["0", "0.5", "1", "2", "-0.25"])
        if depth == 0 or rng.random() < 0.8:
            return rng.choice([number, f"(0*x+{number})"]), number  # with x it is not folded
        (a, p), (b, q) = random_condition(rng, depth - 1), value()
        return rng.choice(
            [
                (f"({a})", f"({p})"),
                (f"max({a}, {b})", f"max({p}, {q})"),
                (f"({a}?{b}:3)", f"({q} if {p} else 3)"),
            ]
        )

    def chain():
        return join(lambda: join(value, "+-*", 2), rng.choice([["<", "<="], [">", ">="]]), 4)

    if rng.random() < 0.5:
        return chain()
    (a, p), (b, q), (c, r) = chain(), chain(), chain()
    return rng.choice(
        [
            (f"{a}&&{b}||{c}", f"bool({p} and {q} or {r})"),
            (f"{a}||{b}&&{c}", f"bool({p} or {q} and {r})"),
        ]
    )


@pytest.mark.parametrize("seed", range(3))
def test_random_conditions_agree_with_python(biharm, seed):
    rng = random.Random(seed)
    pairs = [random_condition(rng, 1) for _ in range(50)]
    assert_all_mean(biharm, [(ours, float(eval(python))) for ours, python in pairs])


def test_a_chain_cuts_out_a_strip(biharm):
    chain, patch = (
        biharm.solve(f"--level 2 --threads 1 {load}")["probes"][0]["value"]
        for load in ["--load 1000*(0.4<x<0.6)", "--patch-load 0.4,0,0.6,1,1000"]
    )
    assert chain == pytest.approx(patch, rel=1e-4)


def test_brackets_are_not_multiplied_out(biharm):
    """0.7 / 13 - 0.7 * (1 / 13) is negative."""
    assert values_of(biharm, "1 + 0 * sqrt((0.7 - x) / 13)", "0.7,0") == pytest.approx([1])


def test_the_longest_formula(biharm):
    formula = ("(1+0)+" * 3333 + "1").ljust(LONGEST)
    assert values_of(biharm, formula, "0,0") == pytest.approx([3334])


REFUSED = [
    ("0<x>y", ["0<x >>> >y", "&&"]),
    ("x==y==1", ["x==y >>> ==1", "&&"]),
    ("max(0, x<1 != y<1)", ["x<1  >>> !=", "&&"]),
    ("x²3", ["character 3", "x² >>> 3", "*"]),
    ("x²^3", ["ambiguous"]),
    ("x²⁻¹", ["superscript"]),
    ("1e3x", ["1e3 >>> x", "*"]),
    ("0x10", ["0 >>> x10"]),
    ("x!", ["factorial"]),
    ("x & y", ["&&"]),
    ("max(1,000, x)", ["1 >>> ,000"]),
    ("2*(1,5)", ["point"]),
    ("(x ? 1) : 2", ["a ? b : c"]),
    ("1e999", ["number"]),
    ("sign(sqrt(-1))", ["NaN"]),
    ("x +\n$", ["unknown sign"]),
    ("#" + "x" * 3000, ["character 1", "unknown sign"]),
    ("x" * 3000, ["character 1", "unknown name"]),
    ("x+" * 10000 + "x", ["20001", str(LONGEST)]),
]


@pytest.mark.parametrize(("formula", "words"), REFUSED, ids=[f[:20] for f, _ in REFUSED])
def test_refused(biharm, formula, words):
    result = biharm.run(f"solve --quiet --level 1 --threads 1 --load={shlex.quote(formula)}")
    assert_refused(result, BAD_INPUT, "load", *words)
