"""The settings with the best certified bounds at one n. That none is better is not certified."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product

from scipy.optimize import minimize_scalar

from proxverify.claims.claim import Parameters
from proxverify.claims.theorems import THEOREM_2, THEOREM_4
from proxverify.parts.proofs.certified import Certificates, stated_constant
from proxverify.parts.proofs.entries import Setting
from proxverify.parts.proofs.search import estimate_constant, estimate_gain
from proxverify.solvers.methods import PROX_SAGA, Solver

_NO_BOUND = 1e30  # finite, for the search's arithmetic


def certified_settings(dataset: str, n: int, certificates: Certificates) -> Iterator[Setting]:
    """For each method: the paper's, the best step for its b and m, and the fewest IFO calls."""
    for theorem in (THEOREM_2, THEOREM_4):
        solver = theorem.solvers[0]
        papers = theorem.parameters_for(solver, n, {})
        choices = {
            "paper": papers,
            "best": _with_best_step(solver, n, papers),
            "cheapest": _cheapest(solver, n),
        }
        for choice, chosen in choices.items():
            if (constant := certificates.constant(solver.name, n, chosen)) is None:
                continue
            calls = _calls(solver, n, chosen.batch_size, chosen.epoch_length) / n ** (2 / 3)
            stated = stated_constant(theorem, n, chosen.rho) if choice == "paper" else None
            yield Setting(
                dataset=dataset,
                n=n,
                method=solver.name,
                choice=choice,
                rho=float(chosen.rho),
                batch_size=chosen.batch_size,
                epoch_length=chosen.epoch_length,
                constant=constant,
                ifo=constant * calls,
                paper_constant=stated,
                paper_ifo=stated and stated * calls,
            )


def _calls(solver: Solver, n: int, b: int, m: int) -> float:
    """IFO calls for each step of a long run."""
    return (solver.ifo(n, 2 * m, b, m) - solver.ifo(n, m, b, m)) / m


@cache
def _best_step(gain: float) -> tuple[float, float]:
    """ρ and its C. The best step has ρ ≤ 1 and ρ²K < 1."""

    def loss(rho: float) -> float:
        return min(estimate_constant(rho, rho**2 * gain), _NO_BOUND)

    longest = 1 / math.sqrt(max(gain, 1))
    options = {"xatol": 1e-4 * longest}
    best = minimize_scalar(loss, bounds=(0, longest), method="bounded", options=options)
    return best.x, best.fun


def _with_best_step(solver: Solver, n: int, chosen: Parameters) -> Parameters:
    rho, _ = _best_step(estimate_gain(solver.name, n, chosen.batch_size, chosen.epoch_length))
    return replace(chosen, rho=Fraction(f"{rho:.3g}"))


def _cheapest(solver: Solver, n: int) -> Parameters:
    def cost(b: int, m: int) -> float:
        return _best_step(estimate_gain(solver.name, n, b, m))[1] * _calls(solver, n, b, m)

    start = math.ceil(n ** (2 / 3) / 2), 1 if solver == PROX_SAGA else math.ceil(n ** (1 / 3))
    b, m = _descend(cost, start, (n, 1 if solver == PROX_SAGA else n))
    return _with_best_step(solver, n, Parameters(Fraction(1), b, m))


def _descend(
    cost: Callable[[int, int], float], at: tuple[int, ...], most: tuple[int, int]
) -> tuple[int, ...]:
    """A pattern search over whole numbers, in ever smaller strides."""
    for share in (1 / 2, 1 / 8, 1 / 32):
        while True:
            axes = (
                sorted({min(max(k + way * math.ceil(share * k), 1), top) for way in (-1, 0, 1)})
                for k, top in zip(at, most, strict=True)
            )
            best = min(product(*axes), key=lambda sizes: cost(*sizes))
            if not cost(*best) < cost(*at):
                break
            at = best
    return at
