"""A check in a few lines of plain words."""

import math
from collections.abc import Iterator

from proxverify.checks.records import TheoremCheck, short
from proxverify.evidence.verdicts import SUPPORTED
from proxverify.page.formatting import parameters, plural
from proxverify.problems.base import BaseProblem


def findings(check: TheoremCheck, problem: BaseProblem) -> Iterator[tuple[str, str]]:
    """A topic and a line, for each thing that was measured."""
    setting = f"n = {problem.n:,}, d = {problem.d:,}"
    if check["params"]:
        chosen = parameters(check["params"]).replace("\xa0", " ")
        setting += f", {chosen}; {plural(check['seeds'], 'seed')}"
    yield "setting", setting
    if "near_start" not in check:
        return
    yield "inputs", "gradient, L and prox passed their tests"
    measured = "the worst stage leaves {} of the gap" if "stages" in check else "mean ‖G‖² is {}"
    measured = measured.format(short(check["measured"]))
    if math.isfinite(check["ratio"]):
        line = f"{measured}, or {short(check['ratio'])} times the bound"
        if check["ratio"] > 1 >= check["ratio_low"] and "stages" not in check:
            line += "; to call that a violation takes a closer `lower_bound`, or more seeds"
        yield "bound", line
    near = check["near_start"]
    start = f"from {short(near['gap'])} above a minimizer"
    yield "near start", f"{_word(near['passed'])}: {short(near['ratio'])} times the bound, {start}"
    yield "stall", "none" if check["stall"]["passed"] else "FAILED"
    if probe := check.get("probe"):
        if probe["passed"] is None:
            yield "probe", f"skipped. {probe['note']}"
        else:
            found = (
                ": on test problems, v is unbiased and no noisier than it should be"
                if probe["passed"]
                else ""
            )
            yield "probe", _word(probe["passed"]) + found
    if check["verdict"] == SUPPORTED:
        yield "power", _power(check)


def _word(passed: bool) -> str:
    return "passed" if passed else "FAILED"


def _power(check: TheoremCheck) -> str:
    seen = f"a lasting ‖G‖² of {short(check['smallest_error'])} would have shown"
    if "sgd_twin" not in check:
        return seen
    if check["sgd_twin"]["verdict"] == SUPPORTED:
        return "WEAK: on this problem, plain ProxSGD passes the near start and the stall test too"
    return f"plain ProxSGD fails here; {seen}"
