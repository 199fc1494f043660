"""The report's figures, as panels."""

from typing import Any

import numpy as np

from proxverify.checks.verdicts import Check
from proxverify.claims.complexity import RATES
from proxverify.report.findings import Findings
from proxverify.report.formatting import number
from proxverify.report.panels import Curve, Panel

_LINES = ("-", "--", ":")


def decay(findings: Findings, check: Check) -> Panel:
    """A theorem's running mean against its bound, with the iterate's own level beside it."""
    series, solver, floor = check["series"], check["solver"], check["rounding_floor"]
    steps, iterate = series["n_iter"], np.maximum(series["iterate"], floor / 100)
    curves = [
        Curve("mean up to T", steps, series["mean"], solver),
        Curve("bound", steps, series["bound"], line="--"),
        Curve("iterate near T", steps, iterate, solver, ":"),
    ]
    if iterate.min() < 1e6 * floor:
        curves.append(Curve("rounding floor", [1, steps[-1]], [floor] * 2, line="-."))
    title = (
        f"{findings.claims[check['claim']]['title']}, {findings.problem_label(check['problem'])}"
    )
    return Panel(
        f"{check['claim']}-{check['problem']}-{solver}",
        title,
        f"{title}: the mean squared gradient mapping ends at {number(check['ratio'])} times its "
        f"bound, and the last iterates are at {number(check['final_level'])}.",
        "iterations T",
        "‖G‖²",
        curves,
    )


def ratios(findings: Findings, checks: list[Check]) -> Panel:
    """Measured/bound of several theorems on one problem."""
    problem, curves, used = checks[0]["problem"], [], dict[str, int]()
    for check in checks:
        series, solver = check["series"], check["solver"]
        used[solver] = used.get(solver, -1) + 1
        share = np.array(series["n_iter"]) / series["n_iter"][-1]
        ratio, late = np.array(series["mean"]) / series["bound"], share >= 1e-3
        label = findings.claims[check["claim"]]["title"]
        curves.append(Curve(label, share[late], ratio[late], solver, _LINES[used[solver] % 3]))
    title = f"Measured/bound, {findings.problem_label(problem)}"
    ends = ", ".join(f"{c.label} {number(k['ratio'])}" for c, k in zip(curves, checks, strict=True))
    curves.append(Curve("bound", [1e-3, 1], [1, 1], line="-."))
    alt = f"{title}, growing over the run to: {ends}."
    return Panel(f"ratios-{problem}", title, alt, "share of the run", "measured/bound", curves)


def contraction(findings: Findings, checks: list[Check]) -> Panel:
    """The estimate of E[gap(x^K)]/gap(x⁰) against the claimed halving."""
    curves = []
    for check in checks:
        series = check["series"]
        stages, product = [0, *series["stage"]], [1, *series["product"]]
        band = [1, *series["least"]], [1, *series["largest"]]
        label = findings.solver_label(check["solver"])
        curves.append(Curve(label, stages, product, check["solver"], marker="o", band=band))
    first = max(checks, key=lambda check: len(check["stages"]))
    stages = list(range(len(first["stages"]) + 1))
    curves.append(Curve("bound", stages, first["bound"] ** np.array(stages), line="--"))
    title = (
        f"{findings.claims[first['claim']]['title']}, {findings.problem_label(first['problem'])}"
    )
    alt = (
        f"{title}: after {stages[-1]} stages the expected gap is "
        f"{number(first['series']['product'][-1])} of the first, against a bound of "
        f"{number(first['bound'] ** stages[-1])}."
    )
    name = f"{first['claim']}-{first['problem']}"
    return Panel(name, title, alt, "stage K", "expected gap / first gap", curves, log_x=False)


def suboptimality(findings: Findings, key: str) -> Panel:
    """The paper's Figures 2 and 3."""
    comparison, curves, ends = findings.record["comparisons"][key], [], []
    for solver, found in comparison["solvers"].items():
        gaps, label = 10 ** np.array(found["log_gap"]), findings.solver_label(solver)
        band = gaps.min(axis=0), gaps.max(axis=0)
        curves.append(Curve(label, found["passes"], np.median(gaps, axis=0), solver, band=band))
        ends.append(f"{label} at {number(float(np.median(gaps[:, -1])))}")
    span = [0, found["passes"][-1]]
    curves.append(Curve("rounding floor", span, [comparison["floor"]] * 2, line="-."))
    title = f"{findings.columns[key]}: suboptimality"
    alt = f"{title} against effective passes. The medians end with {', '.join(ends)}."
    return Panel(
        f"suboptimality-{key}", title, alt, "effective passes", "f(x) − f(x̂)", curves, False
    )


def sensitivity(findings: Findings, key: str) -> Panel:
    """The final gap at each step size of the tuning grid; ProxSGD's with its best decay."""
    comparison, curves, winners = findings.record["comparisons"][key], [], []
    for solver, found in comparison["solvers"].items():
        best: dict[float, float] = {}
        for setting, log_gap in zip(found["grid"], found["final_log_gap"], strict=True):
            best[setting["step"]] = min(log_gap, best.get(setting["step"], np.inf))
        label, gaps = findings.solver_label(solver), 10 ** np.array(list(best.values()))
        curves.append(Curve(label, list(best), gaps, solver, marker="o"))
        winners.append(f"{label} {number(found['winner']['step'])}")
    curves.append(
        Curve("rounding floor", [min(best), max(best)], [comparison["floor"]] * 2, line="-.")
    )
    title = f"{findings.columns[key]}: sensitivity to the step"
    alt = f"{title}. The final gap against the step size; the winners are {', '.join(winners)}."
    return Panel(f"sensitivity-{key}", title, alt, "step size η", "final f(x) − f(x̂)", curves)


def control(findings: Findings, found: Check) -> Panel:
    curves = []
    for label, check, line in (("with the fault", found, "-"), ("sound twin", found["twin"], ":")):
        series = check["series"]
        if "stage" in series:
            x, ratio = series["stage"], [s["mean"] / check["bound"] for s in check["stages"]]
        else:
            x, ratio = series["n_iter"], np.array(series["mean"]) / series["bound"]
        curves.append(Curve(label, x, ratio, check["solver"], line))
    curves.append(Curve("bound", [1, x[-1]], [1, 1], line="--"))
    alt = (
        f"Control {found['name']}: measured/bound is {number(found['ratio'])} with the fault and "
        f"{number(found['twin']['ratio'])} without."
    )
    x_label = "stage" if "stage" in series else "iterations T"
    name = f"control-{found['name']}"
    return Panel(name, found["name"], alt, x_label, "measured/bound", curves, "stage" not in series)


def cost(findings: Findings, variable: str, *, under_pl: bool) -> Panel:
    """IFO calls against one variable, for the methods of Table 1."""
    measured: dict[str, Any] = findings.record["complexity"]["rates"]
    curves, slopes = [], []
    for rate in RATES:
        if "table-1" in rate.claims and rate.under_pl == under_pl:
            found = measured[rate.id]["curves"][variable]
            label, axis = rate.solver.label, found["variable"]
            curves.append(Curve(label, found["x"], found["ifo"], rate.solver.name, marker="o"))
            exponents = measured[rate.id]["exponents"]
            slope = next(e for e in exponents if (e["oracle"], e["variable"]) == ("ifo", axis))
            slopes.append(f"{label} {slope['mean']:.2f}")
    title = f"IFO calls against {axis}{', under PL' if under_pl else ''}"
    alt = f"{title}, on logarithmic axes. The slopes are {', '.join(slopes)}."
    name = f"cost-{variable}{'-pl' if under_pl else ''}"
    return Panel(name, title, alt, axis, "IFO calls to reach ε", curves)


def sampling(findings: Findings, weighted: Check, uniform: Check) -> Panel:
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
