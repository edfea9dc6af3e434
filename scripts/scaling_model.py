#!/usr/bin/env python3
"""Prints the tables of docs/scaling.md: a model of a solve on many A100s, from the counts of
`biharm plan`. Usage: scripts/scaling_model.py [BIHARM]"""

import json
import math
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

BIHARM = sys.argv[1] if len(sys.argv) > 1 else str(Path(__file__).parent.parent / "build/biharm")
DEGREE, GPUS_PER_NODE = 4, 4
CYCLES = {"v": 4, "lean": 3}
MOST_LEAN_RANKS = 64  # beyond, rounding changes the lean cycle and its count; see docs/method.md
WEAK_CELLS, STRONG_CELLS = 116, 248

# Seconds per node of each thing that a cycle does on a level, and of CG's own work, from the model
# of docs/gpu-kernels.md; and their launches.
RATES = {"steps": 0.343e-9, "residuals": 0.070e-9, "corrections": 0.029e-9}
LAUNCHES = {"steps": 16, "residuals": 2, "corrections": 3}
KRYLOV_RATE, KERNEL_SECONDS = 0.341e-9, 5e-6
EXCHANGE_SECONDS, MESSAGE_SECONDS = 25e-6, 0.5e-6
NVLINK_BYTES, NETWORK_BYTES = 100e9, 12.5e9
REDUCTIONS, WAIT_SECONDS, HOP_SECONDS = 3, 20e-6, 3e-6


class Solve(NamedTuple):
    seconds: float
    gathered_share: float  # of the time, in the levels on one rank and in getting there and back
    stages: int


def plan(ranks: int, cells: list[int], *options: str) -> Any:
    mesh = ["--cells", "x".join(map(str, cells)), "--size", "x".join(map(str, cells))]
    command = [
        BIHARM,
        "plan",
        "--json",
        "--backend",
        "cuda",
        "--ranks",
        str(ranks),
        *mesh,
        *options,
    ]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def travel_seconds(traffic: dict[str, int], ranks: int) -> float:
    bandwidth = NVLINK_BYTES if ranks <= GPUS_PER_NODE else NETWORK_BYTES
    return (
        traffic["exchanges"] * EXCHANGE_SECONDS
        + traffic["rank_messages"] * MESSAGE_SECONDS
        + traffic["rank_bytes"] / bandwidth
    )


def level_seconds(level: Any, ranks: int) -> float:
    """The halos hide behind the core's work, and the rim takes launches of its own."""
    block = [math.ceil(cells / blocks) for cells, blocks in zip(level["cells"], level["grid"])]
    core = [max(cells - 2 * min(blocks - 1, 2), 0) for cells, blocks in zip(block, level["grid"])]
    rate = sum(level[name] * seconds for name, seconds in RATES.items())
    work, hidden = (math.prod(cells) * DEGREE**3 * rate for cells in (block, core))
    launches = level["halo"]["exchanges"] + sum(level[name] * n for name, n in LAUNCHES.items())
    return float(
        work + launches * KERNEL_SECONDS + max(travel_seconds(level["halo"], ranks) - hidden, 0)
    )


def solve(ranks: int, cells: list[int], *options: str, cycle: str = "v") -> Solve:
    run = plan(ranks, cells, "--cycle", cycle, "--start", "zero", *options)
    levels = run["by_level"]
    seconds = run["dofs"] / ranks * run["imbalance"] * KRYLOV_RATE
    seconds += REDUCTIONS * (WAIT_SECONDS + HOP_SECONDS * math.log2(ranks))
    gathered = 0.0
    for level, coarser in zip(levels, [*levels[1:], levels[-1]]):
        own, moving = level_seconds(level, ranks), travel_seconds(level["gather"], ranks)
        seconds += own + moving
        gathered += own * (math.prod(level["grid"]) == 1) + moving * (
            math.prod(coarser["grid"]) == 1
        )
    stages = sum(level["gather"]["exchanges"] > 0 for level in levels)
    return Solve(CYCLES[cycle] * seconds, gathered / seconds if ranks > 1 else 0, stages)


def weak_cells(ranks: int) -> list[int]:
    doublings = int(math.log2(ranks))
    return [WEAK_CELLS << (doublings + axis) // 3 for axis in range(3)]


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def main() -> None:
    weak_one, strong_one = solve(1, weak_cells(1)), solve(1, [STRONG_CELLS] * 3)
    for ranks in (1, 4, 8, 64, 512, 4096):
        weak, strong = solve(ranks, weak_cells(ranks)), solve(ranks, [STRONG_CELLS] * 3)
        lean = solve(ranks, weak_cells(ranks), cycle="lean")
        print_row(
            ranks,
            f"{weak.seconds:.3f}",
            f"{weak_one.seconds / weak.seconds:.1%}",
            f"{weak.gathered_share:.1%}",
            weak.stages,
            f"{strong.seconds:.3f}",
            f"{strong_one.seconds / ranks / strong.seconds:.0%}",
            f"{lean.seconds:.3f}" if ranks <= MOST_LEAN_RANKS else "",
        )
    print()
    for nodes in (1e4, 1e5, 1e6, 3e6, 3e7):
        weak, strong = (
            solve(4096, cells, "--gather-below", str(nodes))
            for cells in (weak_cells(4096), [STRONG_CELLS] * 3)
        )
        print_row(
            f"{nodes:,.0f}",
            f"{weak_one.seconds / weak.seconds:.1%}",
            f"{weak.gathered_share:.1%}",
            f"{strong.seconds:.3f}",
        )


if __name__ == "__main__":
    main()
