"""The figures of benchmarks. A function returns None if they have nothing for it."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any, Optional

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from .benches import Bench
from .labels import literal

Point = dict[str, Any]  # a row, with its file

KERNELS = {
    "operator": "operator",
    "smoother": "smoothing step",
    "vcycle": "V-cycle",
    "solve": "solve",
}
TITLE_WIDTH = 100  # letters
MARKERS = "os^Dv<>PX*"
# What may tell one curve from another, and how a legend says it.
TRAITS = {
    "file": "{}",
    "equation": "{}",
    "degree": "degree {}",
    "smoother": "{}",
    "local_solver": "{}",
    "solver": "{}",
    "precision": "{}",
}


def points_of(benches: list[Bench]) -> list[Point]:
    return [
        row | {"file": str(bench.path)}
        for bench in benches
        for row in bench.rows
        if "unconverged" not in row["flags"]
    ]


def curves(points: list[Point], along: str) -> dict[str, list[Point]]:
    """By label, each in the order of `along`."""
    varying = [t for t in TRAITS if t != along and len({p[t] for p in points} - {""}) > 1]
    found = defaultdict(list)
    for point in points:
        found[", ".join(TRAITS[t].format(point[t]) for t in varying if point[t])].append(point)
    return {
        label: sorted(curve, key=lambda p: (p[along], p["dofs"])) for label, curve in found.items()
    }


def draw_throughput(axes: Any, points: list[Point], along: str, styles: dict[str, int]) -> None:
    for label, curve in curves(points, along).items():
        largest = {point[along]: point["mdofs_per_second"] for point in curve}
        style = styles.setdefault(label, len(styles))
        marker = MARKERS[style // 10 % len(MARKERS)]
        axes.plot(
            list(largest), list(largest.values()), f"C{style % 10}{marker}-", label=literal(label)
        )
    if along == "dofs":
        axes.set(xscale="log", xlabel="DoFs")
    else:
        axes.set_xlabel("degree")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(ylabel="MDoF/s", ylim=(0, 1.1 * max(p["mdofs_per_second"] for p in points)))
    axes.grid(alpha=0.3)
    if len(axes.lines) > 1:
        axes.legend(fontsize=7, ncol=1 + len(axes.lines) // 9)


def throughput(benches: list[Bench], along: str) -> Optional[Figure]:
    """A panel per dimension and kernel. By degree, it shows each case's largest mesh."""
    points = points_of(benches)
    cases = {(p["dim"], p["kernel"], *(p[trait] for trait in TRAITS)) for p in points}
    kernels = [kernel for kernel in KERNELS if any(p["kernel"] == kernel for p in points)]
    if not kernels or (along == "dofs" and len(cases) == len(points)):
        return None
    dims = sorted({point["dim"] for point in points})
    size = (max(4 * len(kernels), 8), 0.5 + 3.5 * len(dims))
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle("\n".join(literal(bench.title, TITLE_WIDTH) for bench in benches), fontsize=10)
    styles: dict[str, int] = {}
    for dim, panels in zip(dims, figure.subplots(len(dims), len(kernels), squeeze=False)):
        for kernel, axes in zip(kernels, panels):
            chosen = [p for p in points if (p["dim"], p["kernel"]) == (dim, kernel)]
            axes.set_title(f"{dim}D, {KERNELS[kernel]}")
            axes.set_visible(bool(chosen))
            if chosen:
                draw_throughput(axes, chosen, along, styles)
    return figure


def draw_roofline(axes: Any, bench: Bench, precision: str, rows: list[Point]) -> None:
    peak, bandwidth = bench.peak_flops[precision] / 1e9, bench.bytes_per_second / 1e9
    intensities = [row["flops"] / row["bytes"] for row in rows]
    ridge = peak / bandwidth
    corners = [min(*intensities, ridge) / 2, ridge, max(*intensities, ridge) * 2]
    roof = f"{peak:.4g} Gflop/s, {bandwidth:.4g} GB/s"
    axes.plot(corners, [min(peak, bandwidth * x) for x in corners], "k-", label=roof)
    groups = defaultdict(list)
    for row, intensity in zip(rows, intensities):
        kernel = row["kernel"]
        name = f"{row['smoother']} step" if kernel == "smoother" else KERNELS.get(kernel, kernel)
        place = (intensity, row["flops"] / row["seconds"] / 1e9)
        groups[name, row["dim"]].append(place)
        axes.annotate(row["degree"], place, xytext=(3, 3), textcoords="offset points", fontsize=6)
    names = list(dict.fromkeys(name for name, _ in groups))
    for (name, dim), places in groups.items():
        style = f"C{names.index(name)}{MARKERS[dim - 2]}"
        axes.plot(*zip(*places), style, markersize=5, label=literal(f"{name}, {dim}D"))
    axes.set(xscale="log", yscale="log", xlabel="flops per least byte", ylabel="Gflop/s")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())
    real = "single" if precision == "mixed" else "double"
    axes.set_title(
        f"{literal(bench.title, TITLE_WIDTH)}\n{real} precision; numbers are degrees", fontsize=9
    )
    axes.grid(alpha=0.3, which="both")
    axes.legend(fontsize=7, loc="upper left", bbox_to_anchor=(1, 1))


def roofline(benches: list[Bench]) -> Optional[Figure]:
    """A panel per file and precision."""
    panels = [
        (bench, precision, rows)
        for bench in benches
        for precision in bench.peak_flops
        if (rows := [row for row in bench.rows if row["bound"] and row["precision"] == precision])
    ]
    if not panels:
        return None
    columns = min(len(panels), 2)
    lines = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(9 * columns, 5 * lines), layout="constrained")
    for index, panel in enumerate(panels):
        draw_roofline(figure.add_subplot(lines, columns, index + 1), *panel)
    return figure


def all_figures(benches: list[Bench]) -> dict[str, Optional[Figure]]:
    """Each equation has figures of its own."""
    plates = [part for bench in benches if (part := bench.only("biharmonic")).rows]
    poisson = [
        replace(part, machine=f"{part.machine}; Poisson's equation")
        for bench in benches
        if (part := bench.only("poisson")).rows
    ]
    figures = {}
    for suffix, chosen in (("", plates), ("-poisson", poisson)):
        figures[f"bench-degree{suffix}.png"] = throughput(chosen, "degree")
        figures[f"bench-dofs{suffix}.png"] = throughput(chosen, "dofs")
        figures[f"roofline{suffix}.png"] = roofline(chosen)
    return figures
