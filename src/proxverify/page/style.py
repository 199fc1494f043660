"""How curves look. Colour is never the only difference: each has its own marker or dashes."""

from collections import Counter
from collections.abc import Iterable
from itertools import cycle
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from matplotlib.lines import Line2D


class Look(NamedTuple):
    colour: str
    marker: str


# Okabe and Ito's palette, by a solver's name or label without hyphens. A PL variant restarts its
# base method, and shares its look.
_SVRG, _SAGA = Look("#0072B2", "o"), Look("#009E73", "s")
_SOLVERS = {
    "proxgd": Look("#000000", "D"),
    "proxsgd": Look("#D55E00", "^"),
    "proxsvrg": _SVRG,
    "plsvrg": _SVRG,
    "proxsaga": _SAGA,
    "plsaga": _SAGA,
    "proxspiderboost": Look("#E69F00", "v"),
    "proxpage": Look("#CC79A7", "P"),
}
_OTHER_SOLVERS = (Look("#7B3294", "X"), Look("#8C510A", "p"), Look("#56B4E9", "*"))
REFERENCE = Look("#333333", "")
REFERENCE_LINE: dict[str, Any] = {"color": REFERENCE.colour, "linestyle": "--", "linewidth": 1.1}
SERIES = (Look("#000000", "D"), _SVRG, Look("#D55E00", "x"), _SAGA, *_OTHER_SOLVERS)
_SPARE_MARKERS, _OPEN_MARKERS = "D*v<>phH8d", ("D", "s", "v", "p")
_DASHES = ("", (1, 1.65), (3.7, 1.6), (6.4, 1.6, 1, 1.6))

THEME: dict[Any, Any] = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#555555",
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.6,
    "xtick.bottom": False,  # the grid marks the places
    "ytick.left": False,
    "xtick.major.pad": 1,
    "ytick.major.pad": 0.5,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.2,
    "svg.fonttype": "none",  # text stays text, which is smaller and quicker than outlines
    "svg.hashsalt": "proxverify",
}


def distinct_looks(curves: Iterable[tuple[str | None, Any, str]]) -> list[Look]:
    """For each (solver, line, marker). One that would repeat another in grey gets a new marker."""
    found, taken, known, spare = [], set(), dict(_SOLVERS), cycle(_OTHER_SOLVERS)
    for solver, line, marker in curves:
        key = (solver or "").lower().replace("-", "")
        if key and key not in known:
            known[key] = next(spare)
        look = known[key] if key else REFERENCE
        wishes = (look.marker or marker, *marker, *_SPARE_MARKERS)
        marker = next((wish for wish in wishes if (wish, line) not in taken), wishes[0])
        taken.add((marker, line))
        found.append(look._replace(marker=marker))
    return found


def looks(labels: Iterable[str]) -> dict[str, Any]:
    """Seaborn's `palette`, `markers` and `dashes`, for solvers' labels as `hue` and `style`.

    A label such as "ProxSVRG, mean" has its solver's colour and marker, and other dashes.
    """
    solvers = {label: label.partition(", ")[0] for label in labels}
    dashes, earlier = {}, Counter[str]()
    for label, solver in solvers.items():
        dashes[label] = _DASHES[earlier[solver] % len(_DASHES)]
        earlier[solver] += 1
    found = distinct_looks((solver, dashes[label], "") for label, solver in solvers.items())
    return {
        "palette": {label: look.colour for label, look in zip(solvers, found, strict=True)},
        "markers": {label: look.marker for label, look in zip(solvers, found, strict=True)},
        "dashes": dashes,
    }


def tidy_markers(lines: Iterable["Line2D"]) -> None:
    """A long curve gets a few markers, staggered so that curves which coincide show each one's."""
    marked = [line for line in lines if line.get_marker() not in ("", "None")]
    for position, line in enumerate(marked):
        line.set(markeredgecolor=line.get_color(), markeredgewidth=1)
        if line.get_marker() in _OPEN_MARKERS:  # larger and lower, to frame a filled one
            line.set(markerfacecolor="white", markersize=line.get_markersize() + 1.2, zorder=1.9)
        if line.get_linestyle() != "None" and np.isfinite(line.get_ydata(orig=False)).sum() > 12:
            line.set_markevery((0.16 * (position + 0.5) / len(marked), 0.16))
