"""“ProxSVRG and ProxSAGA differ little”, for each reading of ProxSAGA and each accuracy.

A verdict needs all of them to agree, and so needs no correction for their number.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple, TypedDict

import numpy as np

from proxverify.arrays import Floats
from proxverify.claims.comparisons import ACCURACIES, SIMILAR, SIMILAR_WITHIN
from proxverify.evidence.verdicts import (
    INCONCLUSIVE,
    MORE_SEEDS,
    ONE_SEED,
    SUPPORTED,
    UNKNOWN,
    VIOLATED,
    Check,
    Interval,
    Standard,
    judge,
    make_check,
)
from proxverify.parts.comparison.descents import passes_to
from proxverify.parts.comparison.methods import SAGA, SAGA_READINGS, SVRG

_CLEAR_OF_ROUNDING = 1e3


class Gaps(NamedTuple):
    """`logs` has a row for each seed, and a column for each entry of `passes`."""

    passes: Floats
    logs: Floats

    def passes_to(self, gap: float) -> Floats:
        return np.array([passes_to(math.log10(gap), self.passes, row) for row in self.logs])


class Reading(TypedDict):
    """ProxSVRG's passes over ProxSAGA's, to `accuracy` times the first gap.

    A run that does not get there is charged its budget, and `ratio` is then an "at most" or an
    "at least", as `bound` says.
    """

    reading: str
    accuracy: float
    svrg_passes: float
    saga_passes: float
    ratio: float
    ratio_low: float
    ratio_high: float
    bound: str | None
    verdict: str


class SimilarityCheck(Check):
    readings: list[Reading]
    depends_on_reading: bool


def check_similarity(
    gaps: Mapping[str, Gaps], first_gap: float, floor: float, standard: Standard
) -> SimilarityCheck:
    """Its own ratio is that of the paper's reading, to the lowest gap that all its runs reach."""
    readings = [
        found
        for method in SAGA_READINGS
        for accuracy in ACCURACIES
        if accuracy * first_gap > _CLEAR_OF_ROUNDING * floor
        and (found := _compare(method.name, gaps, accuracy, first_gap, standard))
    ]
    ratio, params = UNKNOWN, {"within": SIMILAR_WITHIN, "seeds": standard.seeds}
    lowest = max(gaps[method.name].logs.min(axis=1).max() for method in (SVRG, SAGA))
    common = max(1.001 * 10 ** float(lowest), _CLEAR_OF_ROUNDING * floor)
    if own := _compare(SAGA.name, gaps, common / first_gap, first_gap, standard):
        ratio = Interval(own["ratio"], own["ratio_low"], own["ratio_high"])
        params |= {"svrg_passes": own["svrg_passes"], "saga_passes": own["saga_passes"]}
        params["common_gap"] = common
    if readings:
        ratios = [reading["ratio"] for reading in [*readings, own] if reading]
        params |= {"least_ratio": min(ratios), "largest_ratio": max(ratios)}
    outcome = _outcome(readings, standard)
    if own and outcome[0] != INCONCLUSIVE and own["verdict"] != outcome[0]:
        outcome = (
            INCONCLUSIVE,
            "The readings agree, except at the lowest gap that all runs reach.",
        )
    return {
        **make_check(SIMILAR.id, "sampled", outcome, ratio, params=params),
        "readings": readings,
        "depends_on_reading": {SUPPORTED, VIOLATED} <= {r["verdict"] for r in readings},
    }


def _compare(
    name: str, gaps: Mapping[str, Gaps], accuracy: float, first_gap: float, standard: Standard
) -> Reading | None:
    """None if a warm start is there already, or if runs of both methods fall short."""
    needed = [gaps[method].passes_to(accuracy * first_gap) for method in (SVRG.name, name)]
    svrg_short, saga_short = (bool(np.isinf(passes).any()) for passes in needed)
    if np.min(needed) == 0 or (svrg_short and saga_short):
        return None
    svrg, saga = np.minimum(needed, gaps[SVRG.name].passes[-1])
    mean, low, high = np.exp(standard.interval(np.log(svrg / saga), signed=True)).tolist()
    ratio = Interval(mean, 0.0 if saga_short else low, math.inf if svrg_short else high)
    return {
        "reading": name,
        "accuracy": accuracy,
        "svrg_passes": float(svrg.mean()),
        "saga_passes": float(saga.mean()),
        "ratio": ratio.mean,
        "ratio_low": ratio.low,
        "ratio_high": ratio.high,
        "bound": "at most" if saga_short else "at least" if svrg_short else None,
        "verdict": judge(ratio, SIMILAR_WITHIN, 1 / SIMILAR_WITHIN)[0],
    }


def _outcome(readings: list[Reading], standard: Standard) -> tuple[str, str]:
    if standard.seeds == 1:
        return INCONCLUSIVE, ONE_SEED
    if {reading["reading"] for reading in readings} != {m.name for m in SAGA_READINGS}:
        return INCONCLUSIVE, (
            "There is no accuracy beyond the warm start's that every run of a method reaches. "
            "On signed data, runs can end in different local minima."
        )
    verdicts = [reading["verdict"] for reading in readings]
    close, apart, total = verdicts.count(SUPPORTED), verdicts.count(VIOLATED), len(verdicts)
    factor = f"a factor of {SIMILAR_WITHIN:g}"
    if close == total:
        return SUPPORTED, ""
    if apart == total:
        return VIOLATED, f"They are more than {factor} apart at every reading and accuracy."
    tally = f"Within {factor}: {close} of {total} comparisons; beyond it: {apart}."
    if close and apart:
        return INCONCLUSIVE, f"It depends on the reading of ProxSAGA and on the accuracy. {tally}"
    if any(reading["bound"] and reading["verdict"] == INCONCLUSIVE for reading in readings):
        return INCONCLUSIVE, f"{tally} Some runs do not reach an accuracy within the budget."
    sides = {1 / SIMILAR_WITHIN <= reading["ratio"] <= SIMILAR_WITHIN for reading in readings}
    if len(sides) > 1:
        return INCONCLUSIVE, f"{tally} The estimates lie on both sides of that limit."
    return INCONCLUSIVE, f"{tally} {MORE_SEEDS}"
