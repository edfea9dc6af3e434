"""The default plate solve needs few iterations, whatever the mesh."""

import pytest

MOST_ITERATIONS = {2: 11, 3: 7, 4: 5, 5: 4, 6: 4, 7: 4}
EXTRA_ON_AWKWARD_MESHES = 2


def heavy(*cases):
    return [pytest.param(case, marks=pytest.mark.heavy) for case in cases]


@pytest.mark.parametrize("degree", MOST_ITERATIONS)
@pytest.mark.parametrize(
    "mesh", ["--level 3", *heavy("--level 1", "--level 7", "--dim 3 --level 3")]
)
@pytest.mark.parametrize("start", ["zero", "auto"])
def test_cubic_cells(biharm, mesh, degree, start):
    report = biharm.solve(f"{mesh} --degree {degree} --start {start}")
    assert report["iterations"] <= MOST_ITERATIONS[degree]


@pytest.mark.parametrize("degree", [2, *heavy(4, 7)])
@pytest.mark.parametrize(
    "mesh",
    [
        "--cells 64x64 --size 8x1",
        "--cells 16x128",
        "--cells 100x60",
        "--cells 37x37",
        "--cells 8x8x8 --size 1x8x1",
        "--cells 10x7x6",
    ],
)
@pytest.mark.parametrize("start", ["zero", "auto"])
def test_stretched_cells_and_odd_counts(biharm, mesh, degree, start):
    iterations = biharm.solve(f"{mesh} --degree {degree} --start {start}")["iterations"]
    assert iterations <= MOST_ITERATIONS[degree] + EXTRA_ON_AWKWARD_MESHES
