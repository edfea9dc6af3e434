"""Tens of thousands of point loads and probes."""

import numpy as np
import pytest

# At the centre of a clamped unit square with nu = 0.3, from Taylor and Govindjee (2004).
DEFLECTION, MOMENT = 1.265319087e-3, 2.290509078e-2


@pytest.mark.heavy
@pytest.mark.parametrize("ranks", [1, 4])
def test_a_lattice_of_forces_acts_as_a_uniform_load(biharm, ranks):
    side = 125
    ticks = (np.arange(side) + 0.5) / side
    points = [(x, y) for y in ticks for x in ticks]
    lines = [f"point-load = {x:g},{y:g},{side**-2:g}\nprobe = {x:g},{y:g}\n" for x, y in points]
    (biharm.folder / "many.ini").write_text("".join(lines))
    options = "--config many.ini --cells 16x16 --poisson-ratio 0.3 --threads 1 --output many.h5"
    probes = biharm.solve(options, ranks)["probes"]

    assert np.allclose([probe["point"] for probe in probes], points)
    centre = probes[len(probes) // 2]
    assert centre["value"] == pytest.approx(DEFLECTION, rel=1e-5)
    assert centre["moments"]["xx"] == pytest.approx(MOMENT, rel=1e-3)
    values = np.reshape([probe["value"] for probe in probes], (side, side))
    assert np.allclose(values, values.T[::-1], rtol=0, atol=1e-7 * DEFLECTION)
    # The probes lie under the forces, where the moments cannot be trusted.
    assert min(probe["moments_mesh_error"]["xx"] for probe in probes) > side**-2
    with biharm.open("many.h5") as file:
        assert np.array_equal(file["probes/values"], values.ravel())
