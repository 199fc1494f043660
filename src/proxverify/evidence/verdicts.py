"""Intervals over seeds, and the one rule that turns an interval into a verdict."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from proxverify.arrays import Floats
from proxverify.tolerances import EQUAL_RATIOS

Evidence = Literal["sampled", "exact", "symbolic"]

SUPPORTED, VIOLATED, INCONCLUSIVE = "supported", "violated", "inconclusive"
NOT_APPLICABLE = "not-applicable"
ONE_SEED = "There is no interval without two seeds or more."
MORE_SEEDS = "More seeds should settle it."
_WORST_FIRST = (VIOLATED, INCONCLUSIVE, SUPPORTED, NOT_APPLICABLE)


class Check(TypedDict):
    """A row of `checks` in verdicts.json. A kind of check adds its own fields in a subclass.

    `dataset` is None where no data set is used. A field named "series" is for the figures alone.
    """

    claim: str
    dataset: str | None
    problem: str | None
    solver: str | None
    evidence: Evidence
    verdict: str
    reason: str
    ratio: float
    ratio_low: float
    ratio_high: float
    params: Mapping[str, object]


class Checks(TypedDict):
    """The record of a job that needs no seeds, and so gives its own verdicts."""

    checks: list[Check]


class Bounds(TypedDict):
    """An `Interval` as it is stored."""

    mean: float
    low: float
    high: float


class Interval(NamedTuple):
    mean: float
    low: float
    high: float

    @classmethod
    def exactly(cls, value: float) -> "Interval":
        return cls(value, value, value)

    def stored(self) -> Bounds:
        return {"mean": self.mean, "low": self.low, "high": self.high}


UNKNOWN = Interval.exactly(math.nan)


@dataclass(frozen=True)
class Standard:
    """How many seeds a check must see, and the chance `alpha` that its interval may miss."""

    seeds: int
    alpha: float

    def shared_by(self, intervals: int) -> "Standard":
        """Bonferroni's correction."""
        return replace(self, alpha=self.alpha / max(intervals, 1))

    def interval(self, per_seed: ArrayLike, *, signed: bool = False) -> Interval:
        """Student's t. Unbounded for one seed; unknown if a seed is missing or not finite.

        Unless the quantity is `signed`, positive values give an interval of positive values.
        """
        values = np.asarray(per_seed, dtype=np.float64)
        if values.size != self.seeds or not np.isfinite(values).all():
            return UNKNOWN
        signed = signed or bool(values.min() < 0)
        with np.errstate(over="ignore"):
            mean = float(values.mean())
            if self.seeds == 1:
                return Interval(mean, -math.inf if signed else 0.0, math.inf)
            error = float(values.std(ddof=1)) / math.sqrt(self.seeds)
        from scipy.special import stdtrit  # solver jobs import this file, and must not load SciPy

        margin = float(stdtrit(self.seeds - 1, 1 - self.alpha / 2)) * error
        least = -math.inf if signed else self._least_mean(values)
        return Interval(mean, max(mean - margin, least), mean + margin)

    def _least_mean(self, values: Floats) -> float:
        """Markov's inequality for the product of the seeds' values, which holds for any law."""
        with np.errstate(divide="ignore"):
            return float(np.exp(np.log(values).mean() + math.log(self.alpha / 2) / self.seeds))


def judge(interval: Interval, most: float = 1.0, least: float = -math.inf) -> tuple[str, str]:
    """The verdict on least ≤ value ≤ most, and the reason unless it is supported."""
    if math.isnan(interval.low) or math.isnan(interval.high):
        return INCONCLUSIVE, "A run diverged or is missing."
    if least <= interval.low and interval.high <= most:
        return SUPPORTED, ""
    if interval.low > most or interval.high < least:
        return VIOLATED, "The measurement lies beyond what the claim allows."
    if math.isinf(interval.high):
        return INCONCLUSIVE, ONE_SEED
    reason = "The interval reaches both sides of what the claim allows."
    settles = _seeds_settle(interval, most, least)
    return INCONCLUSIVE, f"{reason} {MORE_SEEDS}" if settles else reason


def _seeds_settle(interval: Interval, most: float, least: float) -> bool:
    """Whether more seeds would narrow the interval to one side of the limit.

    Sampling error never reaches further below the mean than above it. A low end that does comes
    from the uncertainty in F*, which more seeds do not reduce.
    """
    mean, low, high = interval
    if mean > most:
        return mean - low <= (high - mean) * (1 + EQUAL_RATIOS)
    return mean not in (least, most)


def worst(verdicts: Iterable[str]) -> str:
    return min(verdicts, key=_WORST_FIRST.index)


def worst_interval(intervals: Iterable[Interval]) -> Interval:
    """Where several ratios must all be at most 1: the largest of each end."""
    return Interval(*map(float, np.max(list(intervals), axis=0)))


def make_check(
    claim: str,
    evidence: Evidence,
    outcome: tuple[str, str],
    ratio: Interval = UNKNOWN,
    *,
    problem: str | None = None,
    solver: str | None = None,
    params: Mapping[str, object] | None = None,
) -> Check:
    return {
        "claim": claim,
        "dataset": None,
        "problem": problem,
        "solver": solver,
        "evidence": evidence,
        "verdict": outcome[0],
        "reason": outcome[1],
        "ratio": ratio.mean,
        "ratio_low": max(ratio.low, 0.0),
        "ratio_high": ratio.high,
        "params": params or {},
    }


def established(holds: bool, otherwise: str) -> tuple[str, str]:
    """The outcome of a check that has no sampling error."""
    return (SUPPORTED, "") if holds else (VIOLATED, otherwise)
