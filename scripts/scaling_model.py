#!/usr/bin/env python3
"""Prints the tables of docs/scaling.md: a model of one iteration of the default solve on many
A100s, from the counts of `biharm plan`. Usage: scripts/scaling_model.py [BIHARM]"""

import functools
import json
import math
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

BIHARM = sys.argv[1] if len(sys.argv) > 1 else str(Path(__file__).parent.parent / "build/biharm")
NODES_PER_CELL, COLOURS, GPUS_PER_NODE = 4**3, 16, 4
WEAK_CELLS, STRONG_CELLS = 116, [248] * 3

# Seconds per node, from the model of docs/gpu-kernels.md. CG's own work includes its product.
STEP, RESIDUAL, TRANSFERS, KRYLOV, PRODUCT = 0.343e-9, 0.070e-9, 0.029e-9, 0.341e-9, 0.140e-9
KERNEL, MESSAGE, NVLINK_BYTES = 5e-6, 0.5e-6, 100e9
HOST_CALLS, HOST_CALL, VECTOR_KERNELS = 20, 5e-6, 8
REDUCTIONS, WAIT, HOP = 3, 20e-6, 3e-6
COLOUR_SHARE = (7 / 8) ** 3 / 2  # of the nodes, that one colour changes


class Network(NamedTuple):
    latency: float
    bandwidth: float


NETWORKS = [Network(latency * 1e-6, rate) for rate in (25e9, 12.5e9) for latency in (25, 60, 100)]
TYPICAL = NETWORKS[1]


@functools.cache
def plan(ranks: int, mesh: str, *options: str) -> Any:
    command = [BIHARM, "plan", "--json", "--backend", "cuda", "--ranks", str(ranks)]
    command += ["--cells", mesh, "--size", mesh, *options]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def travel(traffic: dict[str, int], network: Network, share_of_bytes: float) -> float:
    """One exchange, with its kernels that pack and unpack."""
    if not traffic["exchanges"]:
        return 0
    messages = traffic["rank_messages"] / traffic["exchanges"]
    wire = share_of_bytes * traffic["rank_bytes"] / network.bandwidth
    return 2 * KERNEL + network.latency + messages * MESSAGE + wire


def nodes(level: Any, margin: float = 0) -> float:
    """Of the largest block, with a margin of cells on each side that has a neighbour."""
    extents = (
        math.ceil(cells / blocks) + margin * min(blocks - 1, 2)
        for cells, blocks in zip(level["cells"], level["grid"])
    )
    return float(NODES_PER_CELL * math.prod(max(extent, 0) for extent in extents))


def overlapped(
    level: Any, rate: float, margin: float, kernels: tuple[int, int], wait: float
) -> float:
    """The rim's kernels, and the core's while an exchange takes `wait`."""
    core, (of_rim, of_core) = nodes(level, -margin) * rate, kernels
    rim = nodes(level) * rate - core
    return (rim and rim + of_rim * KERNEL) + max(core and core + of_core * KERNEL, wait)


def thin_level(level: Any, network: Network, products: int) -> float:
    """An exchange after each colour. Those of b have nothing to hide behind."""
    halo, colours = level["halo"], COLOURS * level["steps"]
    whole = max(halo["exchanges"] - colours, 0)
    weight = COLOUR_SHARE * colours + whole + products  # a product's halo is in double
    of_colour, of_whole, of_product = (
        travel(halo, network, size / weight) for size in (COLOUR_SHARE, 1, 2)
    )
    # The operator takes two kernels per box, and the rim has a box per neighbouring side.
    boxes = (2 * sum(min(blocks - 1, 2) for blocks in level["grid"]), 2)
    return float(
        colours * overlapped(level, STEP / COLOURS, 2, (1, 1), of_colour)
        + level["residuals"] * overlapped(level, RESIDUAL, 2.5, boxes, of_whole)
        + products * overlapped(level, PRODUCT, 2, boxes, of_product)
        + max(whole - level["residuals"] - products, 0) * of_whole
    )


def deep_level(level: Any, network: Network) -> float:
    """Colours share an exchange, which nothing hides; patches and residuals are repeated."""
    exchanges = level["halo"]["exchanges"]
    return float(
        level["steps"] * (level["rank_patches"] * NODES_PER_CELL * STEP + COLOURS * KERNEL)
        + level["residuals"] * (nodes(level, 2) * RESIDUAL + 2 * KERNEL)
        + exchanges * travel(level["halo"], network, 1 / exchanges)
    )


def level_seconds(level: Any, network: Network, finest: bool) -> float:
    deep = level["colours_per_exchange"] > 1
    seconds = deep_level(level, network) if deep else thin_level(level, network, finest)
    # Each correction also zeroes the coarser level's x.
    ghosts = 1.75 * level["colours_per_exchange"]  # about; prolongation covers them
    seconds += level["corrections"] * (nodes(level, ghosts) * TRANSFERS + 3 * KERNEL)
    moves = level["gather"]["exchanges"]
    return float(seconds + moves * travel(level["gather"], network, 1 / max(moves, 1)))


def iteration(run: Any, network: Network) -> float:
    ranks, levels = run["ranks"], run["by_level"]
    if ranks <= GPUS_PER_NODE:
        network = network._replace(bandwidth=NVLINK_BYTES)
    seconds = nodes(levels[0]) * (KRYLOV - PRODUCT) + VECTOR_KERNELS * KERNEL
    seconds += HOST_CALLS * HOST_CALL + REDUCTIONS * (WAIT + HOP * math.log2(ranks))
    return seconds + sum(level_seconds(level, network, level is levels[0]) for level in levels)


def on_one_gpu(mesh: str, like: Any) -> float:
    """With the cycle of the larger run, since that of a very fine mesh does less work."""
    run = plan(1, mesh)
    levels = [
        level | {name: other[name] for name in ("steps", "residuals", "corrections")}
        for level, other in zip(run["by_level"][:-1], like["by_level"])
    ]
    return iteration(run | {"by_level": [*levels, run["by_level"][-1]]}, TYPICAL)


def weak(ranks: int, *options: str) -> tuple[Any, float]:
    """A run's plan, and its seconds per iteration if it scaled perfectly."""
    doublings = int(math.log2(ranks))
    mesh = "x".join(str(WEAK_CELLS << (doublings + axis) // 3) for axis in range(3))
    run = plan(ranks, mesh, *options)
    return run, on_one_gpu("x".join([str(WEAK_CELLS)] * 3), run)


def strong(ranks: int, *options: str) -> tuple[Any, float]:
    mesh = "x".join(map(str, STRONG_CELLS))
    run = plan(ranks, mesh, *options)
    return run, on_one_gpu(mesh, run) / ranks


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def main() -> None:
    for scaling in (weak, strong):
        for ranks in (1, 4, 8, 64, 512, 4096):
            run, ideal = scaling(ranks)
            print_row(
                f"{ranks:,}",
                sum(
                    level[kind]["exchanges"]
                    for level in run["by_level"]
                    for kind in ("halo", "gather")
                ),
                f"{1e3 * iteration(run, TYPICAL):.1f}",
                *(f"{ideal / iteration(run, network):.1%}" for network in NETWORKS),
            )
        print()
    for below in (1e4, 1e5, 1e6, 3e6, 3e7):
        cases = weak(4096, "--gather-below", str(below)), strong(64, "--gather-below", str(below))
        print_row(
            f"{below:,.0f}", *(f"{ideal / iteration(run, TYPICAL):.1%}" for run, ideal in cases)
        )


if __name__ == "__main__":
    main()
