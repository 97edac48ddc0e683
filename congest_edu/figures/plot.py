"""A solution as one Matplotlib figure: the plan, or a map of it, beside the totals against their targets."""

import io
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, PowerNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import NDArray

from congest_edu.model import Solution

Floats = NDArray[np.float64]
BLUE, VERMILION, ORANGE, INK, GREY = "#0072B2", "#D55E00", "#E69F00", "#222222", "#D9D9D9"
_MOST_NAMES, _MOST_NUMBERS, _MOST_PIXELS, _MOST_LINES, _LONGEST_NAME = 70, 16, 300, 5000, 30
_STYLE = {
    "text.usetex": False,
    "text.parse_math": False,  # A name such as $x$ is text.
    "axes.formatter.use_mathtext": False,
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "svg.fonttype": "none",
}


def plan_figure(solution: Solution, row_places: Floats | None = None, column_places: Floats | None = None) -> Figure:
    """Draw a solution.

    Parameters
    ----------
    solution : Solution
    row_places, column_places : ndarray of shape (N, 2) and (L, 2), optional
        Latitude and longitude, for a map. A last row or column beyond them, such as a dummy, is left off the map.

    Returns
    -------
    matplotlib.figure.Figure
        Not registered with pyplot, so it is freed like any other object.
    """
    problem = solution.problem
    is_map = row_places is not None and column_places is not None
    named = max((count for count in problem.shape if count <= _MOST_NAMES), default=0)
    height = max(2.6 + 0.16 * named, 7.5 if is_map or max(problem.shape) > _MOST_NUMBERS else 4.2)
    width = 6.5 if is_map or problem.shape[1] > _MOST_NAMES else min(max(2.5 + 0.5 * problem.shape[1], 5), 11)
    with rc_context(_STYLE):  # type: ignore[arg-type]
        figure = Figure(figsize=(width + 9, height), layout="constrained")
        left, middle, right = figure.subfigures(1, 3, squeeze=False, width_ratios=[width, 4.5, 4.5])[0]
        if row_places is not None and column_places is not None:
            _draw_map(left.subplots(), solution, row_places, column_places)
        else:
            _draw_matrix(left.subplots(), solution)
        _draw_totals(middle.subplots(), "Groups", problem.rows, solution.row_sums, problem.mu)
        _draw_totals(right.subplots(), "Destinations", problem.columns, solution.column_sums, problem.nu)
        penalty = f", penalty {_short(solution.penalty, 6)}" if solution.penalty else ""
        matched = _short(solution.row_sums.sum(), 6)
        figure.suptitle(f"Optimal plan: {matched} matched, cost {_short(solution.cost, 6)}{penalty}", size=12)
    return figure


def figure_bytes(figure: Figure, kind: str) -> bytes:
    """The figure as "png", "svg" or "pdf"."""
    stream = io.BytesIO()
    with rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(stream, format=kind, dpi=130, facecolor="white")
    return stream.getvalue()


def _short(value: float, digits: int = 3) -> str:
    return f"{value:,.0f}" if 10**digits <= abs(value) + 0.5 < 1e12 else f"{value + 0.0:,.{digits}g}"


def _names(labels: Sequence[str]) -> list[str]:
    cut = [text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 12]}…{text[-11:]}" for text in labels]
    return ["".join(char if char.isprintable() else " " for char in text) for text in cut]


def _draw_matrix(axes: Axes, solution: Solution) -> None:
    problem = solution.problem
    n_rows, n_columns = problem.shape
    flows, forbidden = solution.plan, np.isinf(problem.c)
    for axis, count in enumerate(problem.shape):
        # Resampling would lose a sparse plan's few routes, so each pixel keeps the largest of its block.
        starts = np.linspace(0, count, min(count, _MOST_PIXELS), endpoint=False).astype(int)
        flows, forbidden = np.maximum.reduceat(flows, starts, axis), np.minimum.reduceat(forbidden, starts, axis)
    numbered = n_columns <= _MOST_NUMBERS and n_rows <= _MOST_NAMES
    norm = PowerNorm(1 if numbered else 0.5, 0, flows.max() or 1)
    colours = LinearSegmentedColormap.from_list("plan", ["white", BLUE]).with_extremes(bad=GREY)
    extent = (0.5, n_columns + 0.5, n_rows + 0.5, 0.5)
    image = axes.imshow(
        np.ma.array(flows, mask=forbidden), colours, norm, aspect="auto", interpolation="nearest", extent=extent
    )
    axes.spines[:].set(visible=True, color=GREY)
    pooled = " (largest in each block)" if flows.shape != problem.shape else ""
    axes.set_title(f"Flow on each route{pooled}{'; grey is forbidden' if forbidden.any() else ''}")
    axes.set(xlabel="Destination", ylabel="Group")
    if n_rows <= _MOST_NAMES:
        axes.set_yticks(range(1, n_rows + 1), _names(problem.rows), parse_math=False)
    if n_columns <= _MOST_NAMES:
        names = _names(problem.columns)
        slant: dict[str, Any] = {
            "rotation": 45 if n_columns < 30 else 90,
            "ha": "right",
            "va": "center",
            "rotation_mode": "anchor",
        }
        axes.set_xticks(
            range(1, n_columns + 1), names, parse_math=False, **(slant if n_columns * max(map(len, names)) > 36 else {})
        )
    if not numbered:
        axes.figure.colorbar(image, ax=axes, label="Flow", shrink=0.6)
        return
    for i, j in np.argwhere(flows):
        colour = "white" if norm(flows[i, j]) > 0.75 else INK
        axes.text(j + 1, i + 1, _short(flows[i, j]), ha="center", va="center", color=colour)


def _draw_totals(axes: Axes, title: str, labels: Sequence[str], totals: Floats, targets: Floats) -> None:
    if len(labels) > _MOST_NAMES:
        top = 1.3 * max(totals.max(), targets.max()) or 1
        axes.plot([0, top], [0, top], color=INK, linewidth=1, label="on target")
        axes.scatter(targets, totals, 12, BLUE, alpha=0.5, linewidths=0, clip_on=False, rasterized=len(labels) > 5000)
        typical = np.median(targets)
        if 0 < typical < top / 20:
            linear_up_to = 10 ** np.floor(np.log10(typical))
            for set_scale, axis in ((axes.set_xscale, axes.xaxis), (axes.set_yscale, axes.yaxis)):
                set_scale("symlog", linthresh=linear_up_to)
                axis.set_major_formatter(lambda value, _: _short(value))
        axes.set(xlim=(0, top), ylim=(0, top), xlabel="Target", ylabel="Total in the plan", box_aspect=1)
        axes.set_title(f"{title}: one dot for each of {len(labels):,}")
        axes.legend(loc="upper left")
        return
    at = np.arange(len(labels))
    axes.barh(at, totals, 0.6, color=BLUE)
    axes.vlines(targets, at - 0.42, at + 0.42, color=VERMILION, linewidth=2)
    axes.set_yticks(at, _names(labels), parse_math=False)
    axes.set(ylim=(len(labels) - 0.5, -0.5), xlim=(0, None), title=title, xlabel="Mass")
    axes.locator_params("x", nbins=4)
    keys = [
        Patch(color=BLUE),
        Line2D([], [], color=VERMILION, marker="|", markersize=10, markeredgewidth=2, linestyle=""),
    ]
    axes.figure.legend(keys, ["total in the plan", "target"], loc="outside lower right", ncols=2)


def _draw_map(axes: Axes, solution: Solution, row_places: Floats, column_places: Floats) -> None:
    problem = solution.problem
    plan = solution.plan[: len(row_places), : len(column_places)]
    points = np.vstack([row_places, column_places])[:, ::-1].copy()
    if np.ptp(points[:, 0] % 360) < np.ptp(points[:, 0]) - 1:
        points[:, 0] %= 360  # The places straddle the 180th meridian.
    origins, destinations = points[: len(row_places)], points[len(row_places) :]
    used = np.flatnonzero(plan)
    drawn = used[np.argsort(plan.flat[used])[-_MOST_LINES:]]
    i, j = np.unravel_index(drawn, plan.shape)
    share = np.sqrt(plan[i, j] / (plan.max() or 1))
    lines = LineCollection(
        list(np.stack([origins[i], destinations[j]], axis=1)),
        colors=BLUE,
        linewidths=0.15 + 3.5 * share,
        capstyle="round",
    )
    if len(drawn):
        lines.set_alpha((0.25 + 0.6 * share).tolist())
    axes.add_collection(lines)
    largest = max(problem.mu[: len(origins)].max(), problem.nu[: len(destinations)].max()) or 1
    area = 160 if len(points) < 300 else 70
    for places, masses, marker, colour in ((origins, problem.mu, "o", ORANGE), (destinations, problem.nu, "s", INK)):
        sizes = 2 + area * masses[: len(places)] / largest
        axes.scatter(places[:, 0], places[:, 1], s=sizes, c=colour, marker=marker, alpha=0.75, linewidths=0, zorder=3)
    if len(points) <= 25:
        names = _names([*problem.rows[: len(origins)], *problem.columns[: len(destinations)]])
        for k, (name, point) in enumerate(zip(names, points, strict=True)):
            offset = (0, 8 if k < len(origins) else -14)
            axes.annotate(name, point, offset, textcoords="offset points", ha="center", size=8, parse_math=False)
    axes.margins(0.08)
    axes.set_aspect(1 / max(np.cos(np.radians(points[:, 1].mean())), 0.1), adjustable="datalim")
    axes.ticklabel_format(useOffset=False)
    which = f"The {len(drawn):,} largest of {len(used):,} flows" if len(drawn) < len(used) else "Flows"
    axes.set(title=f"{which}; the widest is {_short(plan.max())}", xlabel="Longitude (°)", ylabel="Latitude (°)")
    keys = [Line2D([], [], color=colour, marker=marker, linestyle="") for colour, marker in ((ORANGE, "o"), (INK, "s"))]
    keys.append(Line2D([], [], color=BLUE, linewidth=2))
    texts = ["group (area: target)", "destination (area: target)", "flow"]
    axes.figure.legend(keys, texts, loc="outside lower center", ncols=3)
