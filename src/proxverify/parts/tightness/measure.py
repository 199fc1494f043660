"""A seeded search for a counterexample to Theorems 1–6: the largest exact measured/bound."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np

from proxverify.claims.claim import Options, StationarityTheorem
from proxverify.claims.theorems import STATIONARITY_THEOREMS
from proxverify.evidence.streams import stream
from proxverify.evidence.verdicts import INCONCLUSIVE, Checks, Interval, judge, make_check
from proxverify.instances.instance import Instance
from proxverify.parts.tightness import two_kinds
from proxverify.parts.tightness.records import SearchCheck
from proxverify.parts.tightness.trials import Trial, exact_ratios, known_worst
from proxverify.problems.operators import L1, Box, NonNegativeBall, NoPenalty, Simplex
from proxverify.tolerances import EQUAL_RATIOS

DIGITS = 50
OPERATORS = (NoPenalty(), L1(0.25), Box(-1, 1), Simplex(), NonNegativeBall())
_SHARE_AT_SIZE = 5  # each data set's n gets a fifth of the evaluations

# n, T and options. Every shape has steps that are random, within a few thousand paths.
SHAPES: dict[str, list[tuple[int, int, dict[str, Any]]]] = {
    "theorem-1": [(2, 16, {}), (3, 9, {})],
    "theorem-2": [(8, 4, {})],
    "theorem-3": [(2, 7, {}), (3, 5, {})],
    "theorem-4": [(2, 5, {}), (3, 4, {})],
    "theorem-5": [
        (2, 8, {"batch_size": 1, "rho": "0.11", "epoch_length": 4}),
        (3, 8, {"batch_size": 2, "rho": "0.29", "epoch_length": 2}),
    ],
    "theorem-6": [(2, 7, {"batch_size": 1}), (3, 4, {"batch_size": 2})],
}


def audit(evaluations: int) -> Checks:
    return {"checks": [attack(theorem, evaluations) for theorem in STATIONARITY_THEOREMS]}


def audit_at_size(
    evaluations: int, options: Mapping[str, Options], instances: Mapping[str, Instance]
) -> Checks:
    n, share = instances["nnpca"].problem.n, evaluations // _SHARE_AT_SIZE
    found = (attack_at_size(t, n, options.get(t.id, {}), share) for t in STATIONARITY_THEOREMS)
    return {"checks": [check for check in found if check]}


def attack(theorem: StationarityTheorem, evaluations: int) -> SearchCheck:
    """Tiny problems: for each shape, from the known worst case and at random for each operator."""
    solver, starts = theorem.solvers[0], []
    for n, n_iter, options in SHAPES[theorem.id]:
        chosen = theorem.parameters_for(solver, n, options)
        if not all(theorem.hypotheses(n, chosen, solver).values()):
            raise ValueError(f"the shape {n, options} is outside {theorem.title}")
        blanks = [Trial(operator, chosen, n_iter, np.zeros(5 * n + 2)) for operator in OPERATORS]
        starts += [known_worst(blanks[0]), *blanks]
    return _search(theorem, "tiny-quadratics", starts, evaluations)


def attack_at_size(
    theorem: StationarityTheorem, n: int, options: Options, evaluations: int
) -> SearchCheck | None:
    """From the known worst case, with the n, b, m and ρ of a data set; None outside the theorem."""
    chosen = theorem.parameters_for(theorem.solvers[0], n, options)
    if not all(theorem.hypotheses(n, chosen, theorem.solvers[0]).values()):
        return None
    start = known_worst(Trial(NoPenalty(), chosen, two_kinds.ITERATES, np.zeros(12), size=n))
    return _search(theorem, "two-kinds", [start], evaluations)


def _search(
    theorem: StationarityTheorem, name: str, starts: Sequence[Trial], evaluations: int
) -> SearchCheck:
    """Climb from each start, and confirm the best in 50 digits."""
    solver, rng = theorem.solvers[0], stream(0, "search", theorem.id)
    climbs = [_climb(theorem, start, max(2, evaluations // len(starts)), rng) for start in starts]
    _, best, _ = max(climbs, key=lambda climb: climb[0])
    confirmed = exact_ratios(theorem, best, digits=DIGITS)
    known = exact_ratios(theorem, known_worst(best))
    if confirmed is None or known is None:
        outcome = (INCONCLUSIVE, "The search found no valid problem.")
        return cast(SearchCheck, make_check(theorem.id, "exact", outcome, problem=name))
    ratio, chosen = Interval.exactly(float(confirmed.max())), best.chosen
    problem, start = best.build()
    params = {
        "n": best.n,
        "rho": float(chosen.rho),
        **{size: getattr(chosen, size) for size in solver.settings},
        "n_iter": best.horizons[int(confirmed.argmax())],
        "instances": sum(valid for _, _, valid in climbs),
        "digits": DIGITS,
    }
    check = make_check(
        theorem.id, "exact", judge(ratio), ratio, problem=name, solver=solver.name, params=params
    )
    return {
        **check,
        "known_ratio": float(known.max()),
        "closest": {
            "operator": repr(best.operator),
            "hessians": problem.hessians.tolist(),
            "linear": problem.linear.tolist(),
            "x0": problem.prox(start, 0).tolist(),
        },
    }


def _climb(
    theorem: StationarityTheorem, best: Trial, budget: int, rng: np.random.Generator
) -> tuple[float, Trial, int]:
    """The start, then fresh draws for a quarter of the budget, then changes to the best so far."""
    record, valid, size = -np.inf, 0, best.coefficients.size
    for evaluation in range(budget):
        if evaluation == 0:
            coefficients = best.coefficients
        elif evaluation < budget / 4 or not valid:
            coefficients = rng.uniform(-1.2, 1.2, size)
        else:
            spread = 10 ** rng.uniform(-2, 0)
            coefficients = best.coefficients + spread * rng.standard_normal(size) * (
                rng.random(size) < 0.5
            )
        trial = best._replace(coefficients=coefficients)
        if (ratios := exact_ratios(theorem, trial)) is not None:
            valid += 1
            if ratios.max() > record * (1 + EQUAL_RATIOS):
                record, best = float(ratios.max()), trial
    return record, best, valid
