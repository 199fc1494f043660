"""What a check stores: the record of each seed's runs, and its row in verdicts.json."""

from collections.abc import Iterable
from typing import TypedDict, cast

from proxverify.claims.claim import Theorem
from proxverify.evidence.verdicts import (
    INCONCLUSIVE,
    NOT_APPLICABLE,
    UNKNOWN,
    VIOLATED,
    Bounds,
    Check,
    Interval,
    make_check,
)

Outcome = tuple[str, str]  # a verdict and its reason

CLEAR_OF_ERROR = 1e4  # a gap is judged only if it is this many times its own error
NO_GAP = (INCONCLUSIVE, "The start is already optimal, up to rounding.")


class RunParams(TypedDict, total=False):
    n: int
    L: float
    rho: float
    step: float
    batch_size: int
    epoch_length: int
    sampling: str
    n_iter: int
    ifo: int
    po: int
    mu: float
    kappa: float
    K: int
    nonconvex_share: float


class Probe(TypedDict, total=False):
    """See probe.py. `errors` has, for each run, the summed error of v in each coordinate.

    `remainder` is the share of ‖G‖ that is left after a long run on an easy problem.
    """

    skipped: str
    failure: str
    first_step: float
    errors: list[list[float]]
    scale: float
    variance: float
    allowed_variance: float
    remainder: float


class Replay(TypedDict):
    """The largest difference from the pseudocode's iterate, over that iterate's largest entry."""

    steps: int
    difference: float


class RunRecord(TypedDict, total=False):
    """What every record of a run starts with. A run that was `skipped` has only its problem.

    `failure` says how a user's solver broke off. `probe` and `replay` are about the solver alone.
    """

    problem: str
    skipped: str
    failure: str
    params: RunParams
    hypotheses: dict[str, bool]
    f_start: float
    f_star_lower: float
    f_star_upper: float
    probe: Probe
    replay: Replay


class NearTest(TypedDict):
    """Measured/bound from a start that is `gap` above a minimizer."""

    passed: bool
    gap: float
    ratio: float


class StallTest(TypedDict):
    """`level` is that of ‖G‖², or under PL of the gap, where a run stalled."""

    passed: bool
    level: float | None


class ProbeTest(TypedDict):
    """`passed` is None where the probe could not be run; `note` says why, or what failed."""

    passed: bool | None
    note: str


class Twin(TypedDict, total=False):
    """ProxSGD with the theorem's parameters. If it is `supported`, the check had no power."""

    verdict: str
    reason: str
    near_ratio: float
    series: dict[str, list[float]]


class TheoremCheck(Check, total=False):
    """`smallest_error` is the least lasting ‖G‖² that the near start or the stall test would show.

    The fields from `ladder` on belong to a bound on ‖G‖², or to a linear rate.
    """

    own_problem: bool
    f_start: float
    f_star_lower: float
    f_star_upper: float
    hypotheses: dict[str, bool]
    seeds: int
    measured: float
    bound: float
    series: dict[str, list[float]]
    near_start: NearTest
    stall: StallTest
    probe: ProbeTest
    replay: Replay
    sgd_twin: Twin
    smallest_error: float
    steps_taken: int
    ladder: list[dict[str, float]]
    levelled_off: bool
    final_level: float
    rounding_floor: float
    pl_ratio: float
    stages: list[Bounds]


def theorem_check(theorem: Theorem, outcome: Outcome, ratio: Interval = UNKNOWN) -> TheoremCheck:
    return cast(TheoremCheck, make_check(theorem.id, "sampled", outcome, ratio))


def withheld(outcome: Outcome, objections: Iterable[Outcome | None]) -> Outcome:
    """Support stands only without objections. The worst verdict wins, with all their reasons."""
    raised = [objection for objection in objections if objection]
    if not raised or outcome[0] == NOT_APPLICABLE:
        return outcome
    if outcome[0] == VIOLATED:
        raised.insert(0, outcome)
    verdict = VIOLATED if any(verdict == VIOLATED for verdict, _ in raised) else INCONCLUSIVE
    return verdict, " ".join(reason for _, reason in raised)


def short(value: float) -> str:
    """3e-7, 0.25 or 44."""
    if 0.01 <= value < 1000:
        return f"{float(f'{value:.2g}'):g}"
    mantissa, _, exponent = f"{value:.0e}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa
