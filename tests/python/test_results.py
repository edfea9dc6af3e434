"""Reading and drawing solutions and modes, against the simply supported plate's sines."""

import sys

import biharm
import numpy as np
import pytest
from numpy import cos, pi, sin

PLATE = {"size": (2, 1), "cells": (16, 8), "degree": 6, "boundary": "supported"}
A, B, NU = pi / 2, pi, 0.3
K = A**2 + B**2
EXACT = {
    "u": lambda x, y: sin(A * x) * sin(B * y),
    "mxx": lambda x, y: (A**2 + NU * B**2) * sin(A * x) * sin(B * y),
    "myy": lambda x, y: (B**2 + NU * A**2) * sin(A * x) * sin(B * y),
    "mxy": lambda x, y: -(1 - NU) * A * B * cos(A * x) * cos(B * y),
    "qx": lambda x, y: K * A * cos(A * x) * sin(B * y),
    "qy": lambda x, y: K * B * sin(A * x) * cos(B * y),
}


@pytest.fixture(scope="module")
def result():
    return biharm.solve(**PLATE, poisson_ratio=NU, load=f"{K**2}*sin(pi*x/2)*sin(pi*y)")


@pytest.mark.parametrize("quantity", EXACT)
def test_quantities(result, quantity):
    exact, tolerance = EXACT[quantity], {"u": 1e-7, "m": 1e-4, "q": 1e-2}[quantity[0]]
    x, y = np.array([1.7, 0.2, 0.9]), np.array([[0.3], [0.1]])
    centres = (np.arange(5) + 0.5) * 0.4, (np.arange(4)[:, None] + 0.5) / 4
    for values, expected in [
        (result.probe(x, y, quantity=quantity), exact(x, y)),
        (result.on_grid((5, 4), quantity=quantity), exact(*centres)),
        (result.at_nodes(quantity), exact(result.x, result.y[:, None])),
    ]:
        assert values.shape == expected.shape
        np.testing.assert_allclose(values, expected, atol=tolerance)


def test_the_report_at_hand(result):
    assert type(result.probe(1, 0.5)) is float
    assert result.mesh_error(1, 0.5) == result.probes[0]["mesh_error"]
    assert result.extremes["u"]["max"]["value"] == pytest.approx(1)
    assert result.total_force == pytest.approx(K**2 * 4 / (A * B))
    assert sum(result.reactions["faces"].values()) == pytest.approx(result.total_force)


@pytest.mark.parametrize(
    "read",
    [
        lambda result: result.probe(3, 0),
        lambda result: result.probe(0, 0, 0),
        lambda result: result.probe(0, 0, quantity="w"),
        lambda result: result.on_grid(5),
        lambda result: result.on_grid((1, 4), registration="node"),
        lambda result: result.sample([1, 0], [0]),
    ],
)
def test_bad_requests(result, read):
    with pytest.raises(biharm.InputError):
        read(result)


def test_modes_and_buckling():
    modes = biharm.modes(**PLATE, count=2, mass=4)
    np.testing.assert_allclose(modes.frequencies, [K / 2, pi**2], rtol=1e-7)
    for _ in ("in the solver", "closed"):
        for waves, shape in zip((2, 1), (modes[1], modes[0])):
            expected = sin(waves * A * 0.3) * sin(B * 0.4)
            assert abs(shape.probe(0.3, 0.4)) == pytest.approx(expected, rel=1e-4)
        assert modes.on_grid((4, 3)).shape == (2, 3, 4)
        modes.close()
    np.testing.assert_allclose(abs(modes.u[0]), EXACT["u"](modes.x, modes.y[:, None]), atol=1e-4)
    buckled = biharm.buckle(**PLATE, compression=(1, 0))
    assert buckled.factors == pytest.approx([4 * pi**2])
    assert not hasattr(buckled, "frequencies")


def test_plots(result, tmp_path):
    [image] = result.plot("mxy").images
    assert (list(image.get_extent()), image.origin) == ([0, 2, 0, 1], "lower")
    assert image.get_array()[0, 0] == pytest.approx(EXACT["mxy"](0, 0), rel=1e-3)
    figure = biharm.modes(**PLATE, count=2).plot(cmap="gray")
    assert [axes.get_title() for axes in figure.axes] == [
        "mode 1: ω = 12.337",
        "mode 2: ω = 19.7392",
    ]
    cube = biharm.solve(cells=(2, 2, 2), no_mesh_error=True)
    assert cube.plot(z=0.25).images[0].get_array().max() == pytest.approx(
        cube.probe(0.5, 0.5, 0.25), rel=1e-3
    )
    figure.savefig(tmp_path / "modes.png", dpi=30)


def test_plot_without_matplotlib(result, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        result.plot()
