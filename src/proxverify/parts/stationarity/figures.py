"""‖G‖² along the runs."""

from collections.abc import Sequence

import numpy as np

from proxverify.checks.records import TheoremCheck
from proxverify.page.findings import Findings
from proxverify.page.formatting import listing, number
from proxverify.page.panels import Curve, Panel
from proxverify.solvers.methods import PROX_SGD

_ALIKE = 1.25  # bounds within this factor are drawn as one, the lowest
_DECADES_SHOWN = 14  # in a race; the rounding floor is some 30 below the start


def race(findings: Findings, checks: Sequence[TheoremCheck], name: str, means: bool) -> Panel:
    """Methods with one minibatch size on one problem, and ProxSGD with the first one's step."""
    first, curves = checks[0], []
    for check in checks:
        series, label = check["series"], findings.solver_label(check["solver"])
        curves.append(Curve(label, series["n_iter"], series["iterate"], check["solver"]))
    if "sgd_twin" in first:
        series = first["sgd_twin"]["series"]
        curves.append(Curve(PROX_SGD.label, series["n_iter"], series["iterate"], PROX_SGD.name))
    ends = listing(f"{c.label} ends at {number(np.asarray(c.y)[-1], 2)}" for c in curves)
    if means:
        series, label = first["series"], f"{curves[0].label}, mean"
        curves.append(Curve(label, series["n_iter"], series["mean"], first["solver"], ":"))
    lowest, *others = sorted(checks, key=_first_bound)
    apart = [check for check in others if _first_bound(check) > _ALIKE * _first_bound(lowest)]
    for check in (lowest, *apart):
        label = f"bound, {findings.title(check['claim'])}" if apart else "bound"
        curves.append(Curve(label, check["series"]["n_iter"], check["series"]["bound"], line="--"))
    where = findings.columns[findings.column_of(first)]
    title = f"{where}, {findings.problem_label(first['problem'])}"
    alt = f"{title}. The squared gradient mapping against the iterations: {ends}."
    y_from = _first_bound(lowest) / 10**_DECADES_SHOWN
    x_to = None if means else _decided_by(checks, y_from)
    return Panel(name, title, alt, "iterations T", "‖G‖²", curves, y_from=y_from, x_to=x_to)


def _decided_by(checks: Sequence[TheoremCheck], lowest: float) -> float | None:
    """From there on only the bound would be in the figure."""
    if "sgd_twin" not in checks[0]:
        return None
    ends = [checks[0]["sgd_twin"]["series"]["n_iter"][-1]]
    for check in checks:
        steps, values = check["series"]["n_iter"], check["series"]["iterate"]
        ends += [T for T, value in zip(steps[1:], values, strict=False) if value >= lowest][-1:]
    return 1.2 * max(ends)


def _first_bound(check: TheoremCheck) -> float:
    return check["series"]["bound"][0]


def decay(findings: Findings, check: TheoremCheck) -> Panel:
    """A theorem's running mean against its bound, with the iterate's own level beside it."""
    series, solver, floor = check["series"], check["solver"], check["rounding_floor"]
    steps, iterate = series["n_iter"], np.maximum(series["iterate"], floor / 100)
    run = np.searchsorted(steps, check["steps_taken"]) + 1
    curves = [
        Curve("iterate", steps[:run], iterate[:run], solver),
        Curve("mean up to T", steps, series["mean"], solver, ":"),
        Curve("bound", steps, series["bound"], line="--"),
    ]
    if "sgd_twin" in check:
        twin = check["sgd_twin"]["series"]
        curves.append(Curve(PROX_SGD.label, twin["n_iter"], twin["iterate"], PROX_SGD.name))
    if iterate.min() < 1e6 * floor:
        curves.append(Curve("rounding", [1, steps[-1]], [floor] * 2, line="-."))
    title = f"{findings.title(check['claim'])}, {findings.problem_label(check['problem'])}"
    return Panel(
        f"{check['claim']}-{check['problem']}-{solver}",
        title,
        f"{title}: the mean squared gradient mapping ends at {number(check['ratio'])} times its "
        f"bound, and the last iterates are at {number(check['final_level'])}.",
        "iterations T",
        "‖G‖²",
        curves,
    )


def sampling(findings: Findings, weighted: TheoremCheck, uniform: TheoremCheck) -> Panel:
    """Non-uniform against uniform sampling, each with the step of its own theorem."""
    curves = [
        Curve(label, c["series"]["n_iter"], c["series"]["mean"], c["solver"], line)
        for label, c, line in (("in proportion to Lᵢ", weighted, "-"), ("uniform", uniform, ":"))
    ]
    title = f"{findings.solver_label(weighted['solver'])} on rows of unequal norm"
    alt = (
        f"{title}: the mean squared gradient mapping ends at {number(weighted['measured'])} with "
        f"non-uniform sampling and at {number(uniform['measured'])} with uniform sampling."
    )
    return Panel(weighted["claim"], title, alt, "iterations T", "mean of ‖G‖² up to T", curves)
