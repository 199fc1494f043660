"""The kinds of claim. Their formulas take floats, fractions and SymPy symbols alike."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from numpy.typing import ArrayLike

from proxverify import arrays
from proxverify.claims.formula import Formula
from proxverify.problems.base import BaseProblem, check_problem
from proxverify.problems.shapes import start_of
from proxverify.solvers.generators import from_generator
from proxverify.solvers.methods import Solver

Options = Mapping[str, Any]


@dataclass(frozen=True)
class Parameters:
    """η = ρ/L, the minibatch size b and, where a method has epochs, their length m."""

    rho: Fraction
    batch_size: int
    epoch_length: int = 1

    def arguments(self, solver: Solver, smoothness: float) -> dict[str, Any]:
        """Keyword arguments for `solver.run`."""
        sizes = {name: getattr(self, name) for name in solver.settings}
        return {"step": float(self.rho) / smoothness, **sizes}


def floor_power(n: int, exponent: Fraction) -> int:
    """⌊n^exponent⌋ in integers: in floats, 1000 ** (1/3) is below 10."""
    root = round(n ** float(exponent))
    return root - 1 if root**exponent.denominator > n**exponent.numerator else root


def ceil_power(n: int, exponent: Fraction) -> int:
    root = floor_power(n, exponent)
    return root if root**exponent.denominator == n**exponent.numerator else root + 1


@dataclass(frozen=True)
class PowerRule:
    """Parameters that n fixes: ρ(n), b = ⌈n^p⌉ and m = ⌊n^q⌋."""

    rho: Callable[[Any], Any]
    batch_exponent: Fraction = Fraction(0)
    epoch_exponent: Fraction = Fraction(0)

    def __call__(self, n: int, options: Options) -> Parameters:
        sizes = ceil_power(n, self.batch_exponent), floor_power(n, self.epoch_exponent)
        return Parameters(Fraction(self.rho(Fraction(n))), *sizes)


@dataclass(frozen=True)
class Condition:
    """A hypothesis left(n, ρ, b, m) ≤ limit, or < if `strict`, about one solver or all."""

    text: str
    left: Callable[[Any, Any, Any, Any], Any]
    limit: Fraction = Fraction(1)
    strict: bool = False
    solver: Solver | None = None

    def holds(self, n: int, chosen: Parameters) -> bool:
        left = self.left(Fraction(n), chosen.rho, chosen.batch_size, chosen.epoch_length)
        return bool(left < self.limit if self.strict else left <= self.limit)


def inequality(text: str, solver: Solver | None = None) -> Condition:
    """The condition that `text` states, such as "b ≤ n" or "ρ < 1/2". Its sides are positive."""
    small, sign, large = re.split(" ([<≤≥]) ", text)
    if sign == "≥":
        small, large = large, small
    if re.fullmatch(r"[\d/]+", large):
        return Condition(text, Formula(small, "nρbm"), Fraction(large), sign == "<", solver)
    return Condition(
        text, Formula(f"({small})/({large})", "nρbm"), Fraction(1), sign == "<", solver
    )


@dataclass(frozen=True, eq=False)
class OwnProblem:
    """A user's problem, under the name that the report gives it, and where its runs start."""

    name: str
    problem: BaseProblem
    x0: ArrayLike | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise ValueError(f"name must be text, not {arrays.described(self.name)}")
        check_problem(self.problem)
        if self.x0 is not None:
            object.__setattr__(self, "x0", start_of(self.problem, self.x0))


@dataclass(frozen=True, kw_only=True)
class Claim:
    """`statement` is text with LaTeX between dollar signs. An `observed` claim has no proof."""

    id: str
    title: str
    summary: str
    statement: str
    observed: bool = False


@dataclass(frozen=True, kw_only=True)
class Theorem(Claim):
    """A claim that is checked by running `solvers` on `problems`, one job per seed.

    `solvers` may be given as generator functions, and `problems` as names or as problems; the
    latter are kept in `own_problems`.
    """

    solvers: tuple[Solver, ...]
    parameters: Callable[[int, Options], Parameters]
    conditions: tuple[Condition, ...] = ()
    problems: tuple[str, ...] = ("nnpca", "sigmoid-l1", "signed-nnpca")
    own_problems: tuple[OwnProblem, ...] = ()

    def __post_init__(self) -> None:
        for field in ("solvers", "problems"):
            if not isinstance(given := getattr(self, field), list | tuple):
                raise ValueError(f"{field} must be a list, not {arrays.described(given)}")
        solvers = [s if isinstance(s, Solver) else from_generator(s) for s in self.solvers]
        problems: list[Any] = [*self.own_problems, *self.problems]
        own = [
            p if isinstance(p, OwnProblem) else OwnProblem(f"{self.id}-problem-{number}", p)
            for number, p in enumerate((p for p in problems if not isinstance(p, str)), start=1)
        ]
        object.__setattr__(self, "solvers", tuple(solvers))
        object.__setattr__(self, "problems", tuple(p for p in problems if isinstance(p, str)))
        object.__setattr__(self, "own_problems", tuple(own))

    def parameters_for(self, solver: Solver, n: int, options: Options) -> Parameters:
        chosen = self.parameters(n, options)
        return chosen if "epoch_length" in solver.settings else replace(chosen, epoch_length=1)

    def conditions_on(self, solver: Solver) -> list[Condition]:
        runs = (solver.run, (solver.implements or solver).run)
        return [c for c in self.conditions if c.solver is None or c.solver.run in runs]

    def hypotheses(self, n: int, chosen: Parameters, solver: Solver) -> dict[str, bool]:
        return {c.text: c.holds(n, chosen) for c in self.conditions_on(solver)}


@dataclass(frozen=True, kw_only=True)
class StationarityTheorem(Theorem):
    """E‖G_η(x_a)‖² ≤ constant(n, ρ)·L·(F(x⁰) − F*)/T.

    With sampling="smoothness", rows are drawn in proportion to L_i and L is their mean. With
    `measured_at`, G is taken at the step measured_at/L in place of the method's own η.
    """

    constant: Callable[[Any, Any], Any]
    sampling: str = "uniform"
    measured_at: Fraction | None = None


@dataclass(frozen=True, kw_only=True)
class LinearRateTheorem(Theorem):
    """Each stage of ⌈stage_factor(ρ)·κ⌉ steps multiplies the expected gap by `contraction`."""

    stage_factor: Callable[[Any], Any]
    contraction: Fraction = Fraction(1, 2)
    needs_large_kappa: bool = False
    problems: tuple[str, ...] = ("shifted-pca", "least-squares")

    def stage_length(self, kappa: float, chosen: Parameters) -> int:
        """T, in whole epochs. κ is rounded first, or its last bit could add a step."""
        steps = math.ceil(self.stage_factor(chosen.rho) * Fraction(f"{kappa:.12g}"))
        return -(-steps // chosen.epoch_length) * chosen.epoch_length
