"""Supports and soft motions on the emulated CUDA back end give the CPU's answer."""

import pytest
from program import parse_json, relative_difference

PLATE = (
    "--boundary free --poisson-ratio 0.3 --degree 3 --cells 4x4 --threads 1 --gather-below 1"
    " --support 0,0 --support 0.5,0.9 --support 0.8,0.3,40"
)


@pytest.mark.parametrize(
    ("ranks", "transport"), [(1, "auto"), pytest.param(2, "nccl", marks=pytest.mark.heavy)]
)
def test_a_solve(biharm, ranks, transport):
    cpu, expected = biharm.solve_for_values(f"{PLATE} --tol 1e-12 --backend cpu")
    report, values = biharm.solve_for_values(
        f"{PLATE} --tol 1e-12 --backend cuda --transport {transport}", ranks
    )
    assert relative_difference(values, expected) < 1e-11
    assert report["reactions"]["supports"] == pytest.approx(cpu["reactions"]["supports"])
    assert report["probes"][0]["mesh_error"] == pytest.approx(
        cpu["probes"][0]["mesh_error"], rel=1e-3
    )


@pytest.mark.heavy
def test_modes(biharm):
    cpu, cuda = (
        parse_json(
            biharm.run(
                f"modes {PLATE} --cells 2x2 --count 1 --json --quiet --backend {name}"
            ).stdout
        )
        for name in ("cpu", "cuda")
    )
    assert cuda["frequencies"] == pytest.approx(cpu["frequencies"], rel=1e-7)
