"""One problem of the search, and its exact measured/bound."""

from fractions import Fraction
from typing import NamedTuple

import mpmath
import numpy as np

from proxverify.arrays import Floats
from proxverify.claims.claim import Parameters, StationarityTheorem
from proxverify.instances.exact.enumeration import expected_stationarity
from proxverify.instances.exact.quadratics import Array, Quadratics, precise
from proxverify.parts.tightness import two_kinds
from proxverify.problems.operators import Box, Operator
from proxverify.tolerances import SEARCH_LEAST_GAP


class Trial(NamedTuple):
    """`coefficients` hold, per row, two eigenvalues, an angle and c_i/`scale`; and then the start.

    With a `size`, there are two rows, and each stands for half of that many components.
    """

    operator: Operator
    chosen: Parameters
    n_iter: int
    coefficients: Floats
    scale: float = 1.0
    size: int = 0

    @property
    def n(self) -> int:
        return self.size or self.coefficients.size // 5

    @property
    def horizons(self) -> range:
        """The T at which it is measured. A longer run can only add to the sum of three iterates."""
        step = self.n_iter if self.size else self.chosen.epoch_length
        return range(step, self.n_iter + 1, step)

    def build(self) -> tuple[Quadratics, Floats]:
        rows = self.coefficients[:-2].reshape(-1, 5)
        first, second = np.clip(rows[:, :2], -1, 1).T
        cos, sin = np.cos(rows[:, 2]), np.sin(rows[:, 2])
        mixed = (first - second) * cos * sin
        entries = [first * cos**2 + second * sin**2, mixed, mixed, first * sin**2 + second * cos**2]
        hessians = np.stack(entries, axis=-1).reshape(-1, 2, 2)
        return Quadratics(hessians, self.scale * rows[:, 3:], self.operator), self.coefficients[-2:]


def known_worst(like: Trial) -> Trial:
    """f = x₁²/2 + x₁/ρ from 0, where one step reaches the boundary: Σ‖G‖²/gap = 2/(ρ(2 − ρ)).

    Along x₂, which never moves, the components curve up and down in turn.
    """
    rows = [(1, (-1) ** k, 0, 1, 0) for k in range(like.coefficients.size // 5)]
    coefficients = np.append(rows, [0.0, 0.0])
    return like._replace(
        operator=Box(-1, 1), coefficients=coefficients, scale=float(1 / like.chosen.rho)
    )


def exact_ratios(theorem: StationarityTheorem, trial: Trial, *, digits: int = 0) -> Array | None:
    """Measured/bound at its horizons; None for a convex, unbounded or nearly solved problem."""

    def mean(components: Quadratics) -> Quadratics:
        return two_kinds.mean_of(components, trial.size) if trial.size else components

    (problem, start), solver, chosen = trial.build(), theorem.solvers[0], trial.chosen
    candidates = mean(problem).candidates()
    if candidates is None or trial.coefficients[:-2].reshape(-1, 5)[:, :2].min() >= 0:
        return None
    with mpmath.workdps(digits or 15):
        if digits:
            problem = problem.in_high_precision()
            start, candidates = precise(start), precise(candidates)
        x0, f = problem.prox(start, 0), mean(problem)
        if digits:
            x0 = precise(x0)  # clipping puts plain floats back in
        gap = f.objective(x0) - f.least_value(candidates)
        if not gap > SEARCH_LEAST_GAP * trial.scale:
            return None
        if trial.size:
            terms = two_kinds.expected_stationarity(problem, trial.size, solver, chosen, x0)
        else:
            terms = expected_stationarity(problem, solver, chosen, x0, trial.n_iter)
        constant = Fraction(theorem.constant(Fraction(trial.n), chosen.rho))
        bound = constant.numerator * problem.smoothness * gap / constant.denominator
        return terms.cumsum()[np.array(trial.horizons) - 1] / bound
