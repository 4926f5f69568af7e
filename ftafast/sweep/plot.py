"""A sweep's figures, as PNG and PDF."""

import math
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import groupby
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from ..sampling.model import PEAK_X
from ..system.files import replacing
from . import paper
from .fit import Peak, Point

Drawing = tuple[str, Callable[[], Figure]]  # a file's name, and what draws its figure

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#555555"
STYLE: Any = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "pdf.fonttype": 42,
}


def write_figures(folder: Path, points: list[Point], peaks: list[Peak], may_fork: bool) -> None:
    """matplotlib holds the GIL, so with `may_fork` a second process draws every other figure."""
    figures: list[Drawing] = [
        (f"sizes-{setting}", partial(_sizes_figure, list(group)))
        for setting, group in groupby(points, lambda point: point.setting)
    ]
    determinized = [peak for peak in peaks if peak.measure == "determinized"]
    figures.append(("peaks", partial(_peaks_figure, determinized)))
    if not (may_fork and sys.platform == "linux" and threading.active_count() == 1):
        _write(folder, figures)
        return
    helper = get_context("fork").Process(target=_write_quietly, args=(folder, figures[1::2]))
    with suppress(OSError):
        helper.start()
    try:
        _write(folder, figures[::2])
    finally:
        if helper.pid:
            helper.join()
    if helper.exitcode != 0:
        _write(folder, figures[1::2])  # so that its error is raised here


def _write_quietly(folder: Path, figures: list[Drawing]) -> None:
    try:
        _write(folder, figures)
    except BaseException:
        sys.exit(1)


def _write(folder: Path, figures: list[Drawing]) -> None:
    with matplotlib.rc_context(STYLE):
        for name, draw in figures:
            figure = draw()
            with replacing(folder / f"{name}.png") as file:
                figure.savefig(file, format="png", dpi=150, pil_kwargs={"compress_level": 3})
            with replacing(folder / f"{name}.pdf") as file:
                figure.savefig(file, format="pdf", metadata={"CreationDate": None})


def _laid_out(
    size: tuple[float, float],
    rows: int,
    columns: int,
    margins: tuple[float, float, float],
    gaps: tuple[float, float],
) -> Figure:
    """A figure of panels, with the left, bottom and top margins and the gaps in inches.

    A layout engine would measure every label of every panel several times over.
    """
    (width, height), (left, bottom, top), right = size, margins, 0.15
    panel_width = (width - left - right - (columns - 1) * gaps[0]) / columns
    panel_height = (height - bottom - top - (rows - 1) * gaps[1]) / rows
    sides = left / width, bottom / height, 1 - right / width, 1 - top / height
    figure = Figure(figsize=size)
    figure.subplots_adjust(*sides, gaps[0] / panel_width, gaps[1] / panel_height)
    return figure


def _sizes_figure(points: list[Point]) -> Figure:
    """The paper's Figure 1, with a panel for each n."""
    panels = [list(group) for _, group in groupby(points, lambda point: point.n)]
    columns = min(4, len(panels))
    rows = math.ceil(len(panels) / columns)
    digits = len(f"{max((p.determinized for p in points if p.determinized > 0), default=0):.0f}")
    labels = 0.15 + 0.08 * min(max(digits, 3), 6)  # from 10⁶ on, an axis shows a power of ten
    size = max(5.5, 2.6 * columns), 0.9 + 2 * rows
    figure = _laid_out(size, rows, columns, (0.25 + labels, 0.8, 0.55), (0.1 + labels, 0.55))
    for index, panel in enumerate(panels):
        axes = figure.add_subplot(rows, columns, index + 1)
        _draw_sizes(axes, panel)
        if index % columns == 0:
            axes.set_ylabel("mean size (states)")
        if index + columns >= len(panels):
            axes.set_xlabel("transition density")
    legend: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, names = axes.get_legend_handles_labels()
        legend.update(zip(names, handles, strict=True))
    figure.legend(legend.values(), legend, loc="lower center", ncols=4, frameon=False)
    figure.suptitle(f"Setting {points[0].setting}", y=1 - 0.08 / size[1])
    return figure


def _draw_sizes(axes: Axes, points: list[Point]) -> None:
    densities = [point.density for point in points]
    axes.plot(
        densities,
        [p.determinized for p in points],
        "o-",
        color=BLUE,
        ms=2.5,
        lw=1.3,
        label="determinized",
    )
    axes.plot(
        densities, [p.canonical for p in points], "--", color=ORANGE, lw=1.2, label="canonical"
    )
    axes.axvline(densities[PEAK_X], color=GREY, ls=":", lw=1, label="predicted peak")
    limited = [point.density for point in points if point.limited]
    if limited:
        axes.plot(
            limited,
            [0.97] * len(limited),
            "x",
            color=GREY,
            ms=4,
            transform=axes.get_xaxis_transform(),
            label="limit reached",
        )
    axes.set_title(f"n = {points[0].n}", y=1)  # a given place spares a search for one
    axes.set_xscale("log")
    axes.set_ylim(bottom=0)
    _label_densities(axes.xaxis, densities[-1], densities[0])


def _label_densities(axis: Axis, least: float, most: float) -> None:
    """Plain decimals on a logarithmic axis, as many as have room."""
    steps = (1,) if most > 60 * least else (1, 2, 5) if most > 5 * least else (1, 1.5, 2, 3, 5, 7)
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(NullLocator())


def _peaks_figure(peaks: list[Peak]) -> Figure:
    figure = _laid_out((9, 3.8), 1, 2, (0.7, 0.5, 0.15), (0.75, 0))
    against, ratio = figure.add_subplot(1, 2, 1), figure.add_subplot(1, 2, 2)
    predicted = sorted(peak.predicted for peak in peaks)
    against.plot(predicted, predicted, color=GREY, ls=":", lw=1, label="observed = predicted")
    ratio.axhline(1, color=GREY, ls=":", lw=1)
    by_setting = groupby(peaks, lambda peak: peak.setting)
    for (setting, group), color, marker in zip(
        by_setting, (BLUE, ORANGE, GREEN), "os^", strict=False
    ):
        own = list(group)
        against.plot(
            [p.predicted for p in own],
            [p.observed for p in own],
            marker,
            color=color,
            ms=4,
            label=f"setting {setting}",
        )
        sizes = [peak.n for peak in own]
        ratio.plot(
            sizes, [p.observed / p.predicted for p in own], marker + "-", color=color, ms=4, lw=1
        )
        low = [peak.bootstrap_low / peak.predicted for peak in own]
        high = [peak.bootstrap_high / peak.predicted for peak in own]
        ratio.fill_between(sizes, low, high, color=color, alpha=0.2, lw=0)
    printed = {
        p.n: p.predicted for p in peaks if p.setting in paper.SETTINGS and p.n in paper.PEAKS
    }
    if printed:
        observed = [paper.PEAKS[n][0] for n in printed]
        against.plot(list(printed.values()), observed, "k+", ms=7, label="the paper")
        ratio.plot(list(printed), [paper.PEAKS[n][0] / printed[n] for n in printed], "k+", ms=7)
    against.set(
        xscale="log", yscale="log", xlabel="predicted peak density", ylabel="observed peak density"
    )
    for axis in against.xaxis, against.yaxis:
        _label_densities(axis, predicted[0], predicted[-1])
    against.legend(frameon=False)
    ratio.set(xlabel="states n", ylabel="observed / predicted, with 95 % bootstrap band")
    ratio.locator_params(axis="x", integer=True, min_n_ticks=1)
    return figure
