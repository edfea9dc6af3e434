"""The paper's last figure: the operator and a multiplicative step, for both equations."""

from typing import Optional

from matplotlib.figure import Figure

from .bench_plots import TITLE_WIDTH, Point, draw_throughput
from .benches import Bench
from .equations import pairs
from .labels import literal

PANELS = {("operator", ""): "operator", ("smoother", "mvs"): "one MVS step"}


def compared_points(bench: Bench) -> list[Point]:
    return [
        row | {"file": str(bench.path)}
        for pair in pairs(bench)
        for row in pair
        if (row["kernel"], row["smoother"]) in PANELS
    ]


def describe_mesh(points: list[Point]) -> str:
    meshes = {point["cells"] for point in points}
    return f"{points[0]['dim']}D" + (f", {meshes.pop()} cells" if len(meshes) == 1 else "")


def comparison(benches: list[Bench]) -> Optional[Figure]:
    """A line of panels per dimension. Each case is shown on its largest mesh."""
    by_bench = {bench: points for bench in benches if (points := compared_points(bench))}
    points = [point for found in by_bench.values() for point in found]
    if not points:
        return None
    dims = sorted({point["dim"] for point in points})
    figure = Figure(figsize=(10, 0.5 + 3.8 * len(dims)), layout="constrained")
    figure.suptitle("\n".join(literal(bench.title, TITLE_WIDTH) for bench in by_bench), fontsize=10)
    styles: dict[str, int] = {}
    for dim, panels in zip(dims, figure.subplots(len(dims), len(PANELS), squeeze=False)):
        for (case, name), axes in zip(PANELS.items(), panels):
            chosen = [p for p in points if (p["dim"], p["kernel"], p["smoother"]) == (dim, *case)]
            axes.set_visible(bool(chosen))
            if chosen:
                axes.set_title(f"{describe_mesh(chosen)}: {name}")
                draw_throughput(axes, chosen, "degree", styles)
    return figure
