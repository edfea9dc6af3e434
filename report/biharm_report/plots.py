"""The figures. A function returns None if the runs have nothing for it."""

import math
import sys
from typing import Any, Optional

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .labels import literal
from .runs import Run, read_slice
from .series import Series
from .text import plain

MOST_PANELS, MOST_HISTORIES = 6, 12

PARTS = {
    "smoothing": ["smooth"],
    "residual": ["residual"],
    "transfer": ["transfer"],
    "halo wait": ["halo"],
    "reductions": ["reduce"],
    "gathering and coarse solve": ["gather", "coarse"],
    "vector operations": ["vector"],
}


def name_of(run: Run) -> str:
    return literal(run.path.stem + "".join(f" ({flag})" for flag in run.flags))


def draw_series(panels: list[Any], series: Series, colour: str) -> None:
    ranks = [run.ranks for run in series.runs]
    curves = [
        ([run.seconds for run in series.runs], [series.ideal_seconds(run) for run in series.runs]),
        ([series.speed_up(run) for run in series.runs], [count / ranks[0] for count in ranks]),
        ([100 * series.efficiency(run) for run in series.runs], [100.0] * len(ranks)),
    ]
    for axes, (values, ideal) in zip(panels, curves):
        axes.plot(ranks, ideal, "--", color="grey", linewidth=1, label="ideal")
        axes.plot(ranks, values, "o-", color=colour, label=literal(series.label))
        flagged = [(run.ranks, value) for run, value in zip(series.runs, values) if run.flags]
        if flagged:
            axes.plot(
                *zip(*flagged),
                "x",
                color="red",
                markersize=13,
                label="oversubscribed or unconverged",
            )


def scaling(all_series: list[Series], kind: str) -> Optional[Figure]:
    chosen = [series for series in all_series if series.kind == kind]
    if not chosen:
        return None
    figure = Figure(figsize=(13, 4.2), layout="constrained")
    figure.suptitle(f"{kind.capitalize()} scaling")
    panels = list(figure.subplots(1, 3))
    for index, series in enumerate(chosen):
        draw_series(panels, series, f"C{index}")
    ranks = sorted({run.ranks for series in chosen for run in series.runs})
    speed_up = "speed-up" if kind == "strong" else "speed-up, in work per time"
    for axes, quantity in zip(panels, ["seconds per solve", speed_up, "efficiency, %"]):
        axes.set_xscale("log", base=2)
        axes.set_xticks(ranks, [str(count) for count in ranks])
        axes.set(xlabel="ranks", ylabel=quantity)
        axes.grid(alpha=0.3)
    for axes, logarithmic in zip(panels, [kind == "strong", True, False]):
        if logarithmic:
            axes.set_yscale("log", base=2)
            axes.yaxis.set_major_formatter("{x:.3g}")
        else:
            axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    handles, labels = panels[2].get_legend_handles_labels()
    panels[2].legend(
        dict(zip(labels, handles)).values(), dict.fromkeys(labels), fontsize=8, loc="lower left"
    )
    return figure


def spread(runs: list[Run], most: int) -> list[Run]:
    """From the fewest ranks to the most."""
    ordered = sorted(runs, key=lambda run: (run.ranks, run.dofs))
    if len(ordered) <= most:
        return ordered
    return [ordered[round(i * (len(ordered) - 1) / (most - 1))] for i in range(most)]


def draw_levels(axes: Any, run: Run) -> None:
    levels = range(len(run.level_seconds["smooth"]))
    below = [0.0] * len(levels)
    for part, operations in PARTS.items():
        heights = [
            1e3 * sum(run.level_seconds[name][level] for name in operations) for level in levels
        ]
        axes.bar(levels, heights, bottom=below, label=part)
        below = [bottom + height for bottom, height in zip(below, heights)]
    for level, total in zip(levels, below):
        axes.annotate(f"{total:.3g}", (level, total), ha="center", va="bottom", fontsize=7)
    axes.set_title(name_of(run), fontsize=9)
    axes.set(
        xlabel="level (0 is the finest)", ylabel="ms, mean of the level's ranks", xticks=levels
    )
    axes.set_ylim(0, 1.08 * max(below) or 1)


def levels(runs: list[Run]) -> Optional[Figure]:
    chosen = spread([run for run in runs if run.timed], MOST_PANELS)
    if not chosen:
        return None
    columns = min(len(chosen), 3)
    rows = math.ceil(len(chosen) / columns)
    figure = Figure(figsize=(1.5 + 4.2 * columns, 3.8 * rows), layout="constrained")
    for index, run in enumerate(chosen):
        draw_levels(figure.add_subplot(rows, columns, index + 1), run)
    figure.axes[0].legend(fontsize=8)
    return figure


def convergence(runs: list[Run]) -> Figure:
    figure = Figure(figsize=(8, 5), layout="constrained")
    axes = figure.subplots()
    for run in spread(runs, MOST_HISTORIES):
        axes.plot([value or math.nan for value in run.history], "o-", label=name_of(run))
    if any(value > 0 for run in runs for value in run.history):
        axes.set_yscale("log")
    axes.set(xlabel="iteration", ylabel="estimated error, or residual", title="Convergence")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    axes.legend(fontsize=8)
    return figure


def solution(runs: list[Run]) -> Optional[Figure]:
    for run in sorted((run for run in runs if run.has_solution), key=lambda run: -run.dofs):
        try:
            x, y, u, plane = read_slice(run)
        except (OSError, KeyError) as cause:
            message = f"biharm-report: cannot read the solution in '{run.path}': {cause}"
            print(plain(message), file=sys.stderr)
            continue
        figure = Figure(figsize=(7, 5.5), layout="constrained")
        axes = figure.subplots()
        figure.colorbar(axes.contourf(x, y, u, levels=24, corner_mask=False), label="u")
        axes.set(xlabel="x", ylabel="y", aspect="equal", title=name_of(run) + plane)
        return figure
    return None


def all_figures(runs: list[Run], series: list[Series]) -> dict[str, Optional[Figure]]:
    return {
        "strong.png": scaling(series, "strong"),
        "weak.png": scaling(series, "weak"),
        "levels.png": levels(runs),
        "convergence.png": convergence(runs),
        "solution.png": solution(runs),
    }
