"""From a start very near a minimizer, any bias or persistent noise breaks the bound at once."""

import math

from proxverify.checks.records import Finding, Outcome, TheoremCheck, short
from proxverify.evidence.verdicts import INCONCLUSIVE, SUPPORTED, VIOLATED, Interval
from proxverify.tolerances import NEAR_ENOUGH


def judge(ratio: Interval, gap: float, above_rounding: Interval | None = None) -> Finding:
    """`ratio` is measured/bound from a start that is `gap` above the lowest F seen near it.

    Its low end is for the lowest possible F*. `above_rounding` leaves out what is only rounding.
    """
    passed = bool(ratio.mean <= 1)
    objection = None if passed else _objection(ratio, gap, above_rounding or ratio)
    return Finding({"near_start": {"passed": passed, "gap": gap, "ratio": ratio.mean}}, objection)


def _objection(ratio: Interval, gap: float, above_rounding: Interval) -> Outcome:
    if not ratio.mean < math.inf:
        return INCONCLUSIVE, "A run from near a minimizer diverged or is missing."
    if above_rounding.mean <= 1:
        return INCONCLUSIVE, (
            "Rounding decides: near a minimizer, the rounding error of G alone exceeds the bound, "
            "whatever the solver does. Scale the columns of the data to similar sizes."
        )
    found = (
        f"Started {short(gap)} above a minimizer, it exceeds the bound {short(ratio.mean)} times"
    )
    if above_rounding.low > 1:
        return VIOLATED, f"{found}."
    return INCONCLUSIVE, f"{found}: it has a bias, or noise that does not die down."


def judge_power(check: TheoremCheck) -> Finding:
    """If rounding keeps the start so far out that even ProxSGD passes, a pass shows nothing."""
    if check["verdict"] != SUPPORTED or check.get("sgd_twin", {}).get("verdict") != SUPPORTED:
        return Finding({})
    if "precision" in check and check.get("matches"):
        return Finding({})  # float32 leaves no nearer start, and the algorithm is known
    gap = check["near_start"]["gap"]
    if gap <= NEAR_ENOUGH * (check["f_start"] - check["f_star_upper"]):
        return Finding({})
    reason = (
        f"Rounding decides: F is known only to within {short(check['f_error'])}, so no start "
        f"nearer than {short(gap)} to a minimizer can be judged, and from there plain ProxSGD "
        "passes too. Drop any constant from F, or scale the columns of the data to similar sizes."
    )
    return Finding({}, (INCONCLUSIVE, reason))
