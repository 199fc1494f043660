"""The figure of a check: what was measured, its bound, and ProxSGD for comparison."""

from collections.abc import Iterator, Sequence
from textwrap import fill
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from proxverify.checks.records import TheoremCheck
from proxverify.claims.claim import LinearRateTheorem, Theorem
from proxverify.page.panels import Curve, Panel
from proxverify.page.style import THEME
from proxverify.solvers.methods import PROX_SGD, Solver


class _ShownOnce(Figure):
    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """As a cell's result, a figure that is still open would be shown a second time."""
        plt.close(self)
        return {}


def draw(theorem: Theorem, runs: Sequence[tuple[Solver, TheoremCheck]]) -> Figure:
    linear = isinstance(theorem, LinearRateTheorem)
    labels = ("stage K", "expected gap / first gap") if linear else ("iterations T", "‖G‖²")
    with plt.rc_context(THEME):
        size = (6.8 * len(runs), 3.6)
        figure = plt.figure(figsize=size, layout="constrained", FigureClass=_ShownOnce)
        for place, (solver, check) in enumerate(runs, start=1):
            axes = figure.add_subplot(1, len(runs), place)
            title = f"{theorem.title}, {solver.label}: {check['verdict']}"
            axes.set_title(title)
            if "series" not in check:
                axes.text(0.5, 0.5, fill(check["reason"], 60), ha="center", va="center")
                axes.set_axis_off()
                continue
            curves = list((_stages if linear else _decay)(solver.name, check))
            Panel(solver.name, title, title, *labels, curves, log_x=not linear).draw(axes)
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return figure


def _decay(solver: str, check: TheoremCheck) -> Iterator[Curve]:
    series, floor = check["series"], check["rounding_floor"]
    steps = np.array(series["n_iter"])
    yield Curve("bound on the mean", steps, series["bound"], line="--")
    yield Curve("mean up to T", steps, series["mean"], solver)
    taken = steps <= max(check["steps_taken"], 1)  # a run that came to rest was stopped
    iterate = np.maximum(series["iterate"], floor)[taken]
    yield Curve("iterate near T", steps[taken], iterate, solver, ":")
    if twin := check.get("sgd_twin"):
        levels = np.maximum(twin["series"]["iterate"], floor)
        yield Curve("ProxSGD’s iterate", twin["series"]["n_iter"], levels, PROX_SGD.name, ":")
    if iterate.min() < 1e6 * floor:
        yield Curve("rounding floor", steps[[0, -1]], [floor] * 2, line="-.")


def _stages(solver: str, check: TheoremCheck) -> Iterator[Curve]:
    series = check["series"]
    stages, band = [0, *series["stage"]], ([1, *series["least"]], [1, *series["largest"]])
    yield Curve("bound", stages, check["bound"] ** np.array(stages), line="--")
    yield Curve("seeds’ mean and range", stages, [1, *series["product"]], solver, band=band)
