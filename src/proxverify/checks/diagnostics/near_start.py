"""From a start very near a minimizer, any bias or lasting noise breaks the bound at once."""

from typing import NamedTuple

from proxverify.checks.records import NearTest, Outcome, short
from proxverify.evidence.verdicts import INCONCLUSIVE, VIOLATED, Interval


class Near(NamedTuple):
    """`outcome` is None if the test is passed."""

    test: NearTest
    outcome: Outcome | None


def judge_near(ratio: Interval, gap: float) -> Near:
    """The mean is against the lowest F seen nearby, and the low end against the lowest possible."""
    test: NearTest = {"passed": bool(ratio.mean <= 1), "gap": gap, "ratio": ratio.mean}
    if test["passed"]:
        return Near(test, None)
    if not ratio.mean < float("inf"):
        return Near(test, (INCONCLUSIVE, "A run from near a minimizer diverged or is missing."))
    found = (
        f"Started {short(gap)} above a minimizer, it exceeds the bound {short(ratio.mean)} times"
    )
    if ratio.low > 1:
        return Near(test, (VIOLATED, f"{found}."))
    return Near(test, (INCONCLUSIVE, f"{found}: it has a bias, or noise that does not die down."))
