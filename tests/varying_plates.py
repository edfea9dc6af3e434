"""Seeded plates that mix everything that can vary."""

import numpy as np

ENDS = ["clamped", "supported", "free", "symmetric"]
RIGIDITIES = [
    "1",
    "(1 + x * y)^3",
    "exp(3 * sin(2 * pi * x) * cos(2 * pi * y))",
    "1 + 300 * (abs(x - 0.4) < 0.03)",
    "1 + 29 * (hypot(x - 0.5, y - 0.6) < 0.2)",
    "1 - 0.999 * (x > 0.7) * (y > 0.3)",
]


def random_plate(seed, nodes=90):
    """Options for a plate with about so many nodes per direction."""
    random = np.random.default_rng(seed)
    degree = random.integers(2, 8)
    cells = random.integers(max(nodes // degree // 2, 3), nodes // degree + 4, 2)
    faces = []
    for axis in "xy":
        ends = ["periodic"] * 2 if random.random() < 0.25 else random.choice(ENDS, 2)
        faces += [f"{axis}min={ends[0]}", f"{axis}max={ends[1]}"]
    extras = [
        "--opening 0.2,0.15,0.33,0.5",
        f"--refine-at 0.6,0.8,{random.integers(1, 6)}",
        "--tension 30,5",
        "--point-load 0.8,0.1,0.3",
    ]
    return (
        f"--degree {degree} --cells {cells[0]}x{cells[1]} --boundary {','.join(faces)}"
        f" --poisson-ratio 0.3 --rigidity '{random.choice(RIGIDITIES)}'"
        f" --foundation '{random.choice([20, 1e5])} * (1 + x)' --load 'cos(3 * x) + y'"
        f" {' '.join(extra for extra in extras if random.random() < 0.4)}"
        " --threads 1 --no-mesh-error"
    )
