"""What the further tests of the theorems showed: near starts, stalls, probes, replays and twins."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import cast

from proxverify.checks.diagnostics import replay
from proxverify.checks.records import TheoremCheck
from proxverify.page.findings import Findings, had_no_power
from proxverify.page.formatting import listing, number, plural


@dataclass(frozen=True)
class Power:
    checks: list[TheoremCheck]

    @classmethod
    def of(cls, findings: Findings, claims: Iterable[str]) -> "Power":
        """On the data sets and a user's problems; generated ones stand under their claims."""
        checks = [cast(TheoremCheck, c) for claim in claims for c in findings.select(claim)]
        on_data = (c for c in checks if c["dataset"] is not None or "own_problem" in c)
        return cls([c for c in on_data if "near_start" in c])

    @property
    def twins(self) -> list[TheoremCheck]:
        return [check for check in self.checks if "sgd_twin" in check]

    @property
    def powerless(self) -> list[TheoremCheck]:
        return list(filter(had_no_power, self.checks))

    @property
    def powerless_on(self) -> list[str]:
        return [check["dataset"] or str(check["problem"]) for check in self.powerless]

    @property
    def broken(self) -> list[float]:
        """Measured/bound of each twin that is above 1 from the near start."""
        ratios = (check["sgd_twin"]["near_ratio"] for check in self.twins)
        return [ratio for ratio in ratios if ratio > 1]

    @property
    def usual_ratio(self) -> float:
        return _largest(check["ratio"] for check in self.checks)

    @property
    def near_ratio(self) -> float:
        return _largest(check["near_start"]["ratio"] for check in self.checks)

    @property
    def twin_ratio(self) -> float:
        return -_largest(-check["sgd_twin"]["near_ratio"] for check in self.twins)

    @property
    def smallest_error(self) -> float:
        return _largest(check["smallest_error"] for check in self.checks)

    @property
    def other_tests(self) -> str:
        steady = sum(check["stall"]["passed"] for check in self.checks)
        found = [f"{steady} of {plural(len(self.checks), 'check')} passed the stall test"]
        probed = [c["probe"]["passed"] for c in self.checks if "probe" in c]
        if probes := [passed for passed in probed if passed is not None]:
            found.append(f"{sum(probes)} of {len(probes)} a probe of the steps for bias")
        text = f"{listing(found)}."
        if replays := [c["replay"]["difference"] for c in self.checks if "replay" in c]:
            text += (
                " Replayed on the same samples, the compiled steps differ from the paper’s "
                f"pseudocode by at most {number(_largest(replays), 1)} "
                f"(limit {number(replay.TOLERANCE, 1)})."
            )
        return text


def _largest(values: Iterable[float]) -> float:
    """NaN if any is, as a diverged run must not hide behind the others."""
    found = list(values)
    return math.nan if not found or any(map(math.isnan, found)) else max(found)
