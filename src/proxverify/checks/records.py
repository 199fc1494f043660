"""What a check stores: the record of each seed's runs, and its row in verdicts.json."""

from collections.abc import Iterable
from typing import NamedTuple, TypedDict, cast

from proxverify.arrays import EPSILON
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
    worst,
)
from proxverify.tolerances import AT_FLOOR, rounding_error

Outcome = tuple[str, str]  # a verdict and its reason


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

    `remainder` is the share of ‖G‖ that is left after a long run on an easy problem. A solver is
    `tied` if the probe was skipped because it runs on its own data alone.
    """

    skipped: str
    tied: bool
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


class Watch(TypedDict, total=False):
    """See algorithm.py. `fault` says why the theorem does not cover the solver, and `doubt` why
    that is not known. In `steps` steps it asked for `ifo` gradients of rows and `po` proxes.
    """

    matches: str | None
    fault: str
    doubt: str
    steps: int
    ifo: int
    po: int
    theorem_ifo: int
    reads_the_data: bool
    gave_x0: bool
    ignores_rng: bool


class ProblemFacts(TypedDict, total=False):
    """What a run finds out about its problem, and its check repeats.

    `f_error` is the rounding error of F near a minimizer.
    """

    f_start: float
    f_star_lower: float
    f_star_upper: float
    f_error: float
    precision: float
    estimated_smoothness: bool


class RunRecord(ProblemFacts, total=False):
    """What every record of a run starts with. A run that was `skipped` has only its problem.

    `failure` says why a user's solver broke off. `ours_fails` names our own solver if that fails
    on a user's problem. Each diagnostic stores what it measured under its own name.
    """

    problem: str
    skipped: str
    failure: str
    params: RunParams
    hypotheses: dict[str, bool]
    ours_fails: str
    algorithm: Watch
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


class CheckFields(ProblemFacts, total=False):
    """`smallest_error` is the smallest persistent ‖G‖² that the near start or stall test detects.

    The fields from `ladder` on belong to a bound on ‖G‖², or to a linear rate.
    """

    own_problem: bool
    problem_at_fault: bool
    matches: str | None
    algorithm: Watch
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


class TheoremCheck(Check, CheckFields):
    """A theorem's row in verdicts.json."""


class Finding(NamedTuple):
    """What a diagnostic found: fields for the check's row and, if it failed, its objection.

    A `preface` opens the check's reason, whatever the verdict.
    """

    fields: CheckFields
    objection: Outcome | None = None
    preface: str = ""


def precision_of(record: RunRecord | CheckFields) -> float:
    return record.get("precision", EPSILON)


def f_error(record: RunRecord, value: float) -> float:
    """The rounding error of F where it has this value."""
    stored = record.get("f_error", rounding_error(1))  # as earlier releases took it to be
    return max(stored, rounding_error(value))


def theorem_check(theorem: Theorem, outcome: Outcome, ratio: Interval = UNKNOWN) -> TheoremCheck:
    return cast(TheoremCheck, make_check(theorem.id, "sampled", outcome, ratio))


def concluded(check: TheoremCheck, findings: Iterable[Finding]) -> TheoremCheck:
    """Support stands only without objections. The worst verdict wins, with all their reasons."""
    raised = [(check["verdict"], check["reason"])] if check["verdict"] == VIOLATED else []
    prefaces = []
    for fields, objection, preface in findings:
        check = cast(TheoremCheck, {**check, **fields})
        raised += [objection] if objection else []
        prefaces.append(preface)
    if check["verdict"] == NOT_APPLICABLE:
        return check
    verdicts, reasons = zip(*raised or [(check["verdict"], check["reason"])], strict=True)
    reason = " ".join(filter(None, (*prefaces, *reasons)))
    return check | {"verdict": worst(verdicts), "reason": reason}


def gap_too_small(gap: float, error: float) -> Outcome:
    """For a start whose gap is not `clear_gap` times its `error`."""
    if not gap > AT_FLOOR * error:
        return INCONCLUSIVE, "The start is already optimal, up to rounding."
    return INCONCLUSIVE, (
        f"Rounding decides: the start's gap of {short(gap)} is known only to within "
        f"{short(error)}. Start further from the optimum, drop any constant from F, or scale the "
        "columns of the data to similar sizes."
    )


def short(value: float) -> str:
    """3e-7, 0.25 or 44."""
    if 0.01 <= value < 1000:
        return f"{float(f'{value:.2g}'):g}"
    mantissa, _, exponent = f"{value:.0e}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa
