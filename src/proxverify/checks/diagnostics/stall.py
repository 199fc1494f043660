"""The stall test: a run whose error neither falls nor is paid for by a fall in F.

The proofs bound the errors summed over any stretch of epochs by the fall in F over it: (18) and
(30) for ‖G‖², (40) for the gap. That needs no F*, and holds on a plateau too.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from proxverify.arrays import Floats
from proxverify.checks.tracing import Trace
from proxverify.evidence.strata import stratum_sums
from proxverify.problems.optimum import rounding_error

_ABOVE_ROUNDING = 30  # a debt counts from this multiple of F's rounding error


class Stall(NamedTuple):
    """`level` is where the runs that stalled did so, if any did.

    A lasting error would have shown from `visible_from`, or never if the runs were too short.
    """

    level: float | None
    visible_from: float


def find_stall(traces: Sequence[Trace], price: float, floor: float) -> Stall:
    """A run owes its values' sum over `price`. Values up to `floor` are rounding.

    It has stalled if it paid less than it owed in each of its last two windows, and owed no less
    in the second. That last part spares a right ProxSAGA, which underpays while its table lags.
    """
    windows = traces[0]["windows"]
    if not windows or leaves_domain(traces):
        return Stall(None, np.inf)
    lengths, stalled, visible = np.diff(windows), [], floor
    for trace in traces:
        sums, objective = _window_sums(trace), np.array(trace["objective"])
        owed, paid = sums / price, -np.diff(objective)
        least = np.maximum(paid, _ABOVE_ROUNDING * rounding_error(objective[-1]))
        if (owed > least).all() and owed[1] >= owed[0] and sums[1] / lengths[1] > floor:
            stalled.append(sums[1] / lengths[1])
        visible = max(visible, float((least * price / lengths).max()))
    return Stall(float(np.mean(stalled)) if stalled else None, visible)


def leaves_domain(traces: Sequence[Trace]) -> bool:
    return any(np.isposinf(trace["objective"]).any() for trace in traces)


def _window_sums(trace: Trace) -> Floats:
    sums, ends = stratum_sums(trace["ends"], trace["values"]), np.array(trace["ends"])
    spans = zip(trace["windows"], trace["windows"][1:], strict=False)
    return np.array([sums[(start < ends) & (ends <= stop)].sum() for start, stop in spans])
