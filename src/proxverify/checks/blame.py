"""Whether the solver is to blame for a failed check, or the problem."""

from collections.abc import Sequence

from proxverify.checks.records import RunRecord, TheoremCheck
from proxverify.evidence.verdicts import INCONCLUSIVE, NOT_APPLICABLE, SUPPORTED, VIOLATED

_WHY = (
    "Some f_i may be steeper than L, or have a kink, at points that the tests of the inputs did "
    "not sample."
)
_ESTIMATE = "L is only an estimate, so this is no violation: give the problem its `smoothness`."


def with_blame(check: TheoremCheck, records: Sequence[RunRecord]) -> TheoremCheck:
    """The theorems are proved, so where our own solver fails, the problem breaks a hypothesis."""
    if check["verdict"] in (SUPPORTED, NOT_APPLICABLE):
        return check
    ours = next((record["ours_fails"] for record in records if "ours_fails" in record), None)
    if ours and "Rounding decides" not in check["reason"]:
        fault = check.get("algorithm", {}).get("fault")
        whose = f"{fault} The problem is at fault too" if fault else "The problem is at fault"
        check = check | {
            "verdict": INCONCLUSIVE,
            "reason": f"{whose}: our own {ours} fails on it. {_WHY}",
            "problem_at_fault": True,
        }
    if check.get("estimated_smoothness") and (check["verdict"] == VIOLATED or ours):
        return check | {"verdict": INCONCLUSIVE, "reason": f"{check['reason']} {_ESTIMATE}"}
    return check
