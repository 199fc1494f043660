"""How ProxSGD fares in the checks of the theorems, which shows whether they can be failed."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import cast

from proxverify.checks.records import TheoremCheck
from proxverify.page.findings import Findings, had_no_power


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
    def broken(self) -> list[float]:
        """Measured/bound of each twin that is above 1 from the near start."""
        ratios = (check["sgd_twin"]["near_ratio"] for check in self.twins)
        return [ratio for ratio in ratios if ratio > 1]
