"""The kinds of figure: curves and dots. `Page.gallery` shows them, and any other `Drawing`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from proxverify.page.style import REFERENCE_LINE, SERIES, distinct_looks

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Drawing(Protocol):
    """`name` becomes a file name, and `alt` says what is drawn."""

    @property
    def name(self) -> str: ...
    @property
    def title(self) -> str: ...
    @property
    def alt(self) -> str: ...

    def draw(self, axes: "Axes") -> None:
        """Whatever has a label goes into the legend."""

    def table(self) -> Iterator[Sequence[Any]]:
        """The headings of its CSV, then the rows."""


@dataclass(frozen=True)
class Curve:
    """`solver` gives the colour and the marker; a curve without one is a bound or a floor."""

    label: str
    x: ArrayLike
    y: ArrayLike
    solver: str | None = None
    line: str = "-"
    marker: str = ""
    band: tuple[ArrayLike, ArrayLike] | None = None


@dataclass(frozen=True)
class Panel:
    """Curves. What lies below `y_from` or beyond `x_to` is cut off, but kept in the CSV."""

    name: str
    title: str
    alt: str
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    log_x: bool = True
    log_y: bool = True
    y_from: float | None = None
    x_to: float | None = None

    def draw(self, axes: "Axes") -> None:
        looks = distinct_looks((c.solver, c.line, c.marker) for c in self.curves)
        for curve, look in zip(self.curves, looks, strict=True):
            y = drawable(curve.y, self.log_y)
            style: dict[str, Any] = {"color": look.colour, "marker": look.marker, "ls": curve.line}
            if curve.solver is None:
                style["linewidth"] = 1.1
            axes.plot(curve.x, y, label=curve.label, **style)
            if curve.band:
                low, high = (drawable(edge, self.log_y) for edge in curve.band)
                axes.fill_between(curve.x, low, high, color=look.colour, alpha=0.18, linewidth=0)
        axes.set(xlabel=self.x_label, ylabel=self.y_label)
        if self.log_x:
            axes.set_xscale("log")
        if self.log_y:
            axes.set_yscale("log")
        if self.y_from is not None and axes.get_ylim()[0] < self.y_from < axes.dataLim.y1:
            axes.set_ylim(self.y_from, axes.dataLim.y1 * (3 if self.log_y else 1.05))
        if self.x_to is not None:
            axes.set_xlim(axes.dataLim.x0, self.x_to)

    def table(self) -> Iterator[Sequence[Any]]:
        yield "curve", self.x_label, self.y_label, "low", "high"
        for curve in self.curves:
            columns = [np.asarray(c).tolist() for c in (curve.x, curve.y, *(curve.band or ()))]
            for row in zip(*columns, strict=True):
                yield curve.label, *row, *[None] * (4 - len(row))


@dataclass(frozen=True)
class DotPlot:
    """Named rows, and by label a value or None for each. `limit` is a labelled vertical line."""

    name: str
    title: str
    alt: str
    x_label: str
    rows: Sequence[str]
    series: dict[str, Sequence[float | None]]
    log_x: bool = True
    limit: tuple[str, float] | None = None

    def draw(self, axes: "Axes") -> None:
        values = np.array([drawable(row, self.log_x) for row in self.series.values()])
        places = np.arange(len(self.rows))
        ends = np.fmin.reduce(values), np.fmax.reduce(values)
        axes.hlines(places, *ends, color="#bbbbbb", linewidth=1.2, zorder=1)
        for label, row, look in zip(self.series, values, cycle(SERIES)):
            axes.plot(
                row, places, label=label, linestyle="", color=look.colour, marker=look.marker, ms=6
            )
        if self.limit:
            label, at = self.limit
            axes.axvline(at, label=label, **REFERENCE_LINE)
        axes.set_yticks(places, self.rows)
        axes.set(xlabel=self.x_label, ylim=(len(places) - 0.5, -0.5))
        if self.log_x:
            axes.set_xscale("log")
        axes.grid(False, axis="y")

    def table(self) -> Iterator[Sequence[Any]]:
        yield self.x_label, *self.series
        yield from zip(self.rows, *self.series.values(), strict=True)


def drawable(values: Any, logarithmic: bool) -> Any:
    """Without what the axis cannot show, or a diverged run would stretch it to."""
    array = np.asarray(values, dtype=float)
    return np.where((array > (0 if logarithmic else -1e100)) & (array < 1e100), array, np.nan)
