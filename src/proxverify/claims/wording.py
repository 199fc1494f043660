"""A theorem in words, made from the formulas that are run and certified."""

import re
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar

from proxverify.claims.claim import (
    Condition,
    LinearRateTheorem,
    PowerRule,
    StationarityTheorem,
    Theorem,
)
from proxverify.claims.formula import Formula, latex

AnyTheorem = TypeVar("AnyTheorem", bound=Theorem)
_EPOCHS = {
    "prox-spiderboost": "a full gradient at every $m$-th step, ",
    "prox-page": "a full gradient with probability $1/m$, ",
}


def worded(theorem: AnyTheorem) -> AnyTheorem:
    """With its wording after its `statement`, which may introduce it in words."""
    return replace(theorem, statement=f"{theorem.statement} {wording(theorem)}".strip())


def text_of(formula: Any) -> str:
    if not isinstance(formula, Formula):
        raise ValueError("a function that is not a Formula can be run, but not certified")
    return formula.text


def stated_conditions(theorem: Theorem) -> list[Condition]:
    """Where n fixes the parameters, a theorem assumes at most that n is large enough."""
    own = dict.fromkeys(c for solver in theorem.solvers for c in theorem.conditions_on(solver))
    fixed = isinstance(theorem.parameters, PowerRule)
    return [condition for condition in own if not fixed or condition.text.startswith("n ≥ ")]


def wording(theorem: Theorem) -> str:
    methods = " and ".join(solver.label for solver in theorem.solvers)
    has = "has" if len(theorem.solvers) == 1 else "have"
    given = [*_parameters(theorem), *(f"${latex(c.text)}$" for c in stated_conditions(theorem))]
    if isinstance(theorem, LinearRateTheorem):
        large = r" > n^{1/3}" if theorem.needs_large_kappa else ""
        stage = _times(text_of(theorem.stage_factor), r"\kappa")
        return (
            rf"For a $\mu$-PL function with $\kappa = L/\mu{large}$, {methods} with "
            rf"{', '.join(given)} and $T = \lceil {stage} \rceil$ {has} "
            rf"$E[F(x^K) - F^*] \le ({theorem.contraction})^K (F(x^0) - F^*)$."
        )
    assert isinstance(theorem, StationarityTheorem)
    if theorem.solvers[0].name == "prox-svrg":
        given.append("$T$ a multiple of $m$")
    step, limit = r"\eta", ""
    if theorem.measured_at:
        step, fixed = r"\lambda", _over_l(str(theorem.measured_at))
        limit = (
            rf" Here $G$ is taken at the fixed step $\lambda = {fixed}$."
            r" The bound can fail for $G_\eta$, at the method's own step."
        )
    return (
        f"{methods} with {', '.join(given[:-1])} and {given[-1]} {has} $E‖G_{step}(x_a)‖^2 "
        rf"\le {_times(text_of(theorem.constant), 'L')} \cdot \frac{{F(x^0) - F^*}}{{T}}$.{limit}"
    )


def _parameters(theorem: Theorem) -> list[str]:
    if not isinstance(rule := theorem.parameters, PowerRule):
        return [r"$\eta = \rho/L$"]
    given = [
        f"$b = {_rounded(rule.batch_exponent, 'ceil')}$",
        rf"$\eta = {_over_l(text_of(rule.rho))}$",
    ]
    if "epoch_length" in (solver := theorem.solvers[0]).settings:
        given.append(
            f"{_EPOCHS.get(solver.name, '')}$m = {_rounded(rule.epoch_exponent, 'floor')}$"
        )
    return given


def _rounded(exponent: Fraction, way: str) -> str:
    return {"0": "1", "1": "n"}.get(str(exponent), rf"\l{way} n^{{{exponent}}} \r{way}")


def _quotient(text: str) -> tuple[str, str]:
    """Two factors, as LaTeX, whose quotient is `text`."""
    flat = text
    while (inner := re.sub(r"\([^()]*\)", lambda m: "_" * len(m[0]), flat)) != flat:
        flat = inner
    if re.search("[+−]|/.*/", flat):
        return f"({latex(text)})", ""
    cut = flat.index("/") if "/" in flat else len(text)
    return latex(text[:cut]), latex(text[cut + 1 :])


def _bare(factor: str) -> str:
    return re.sub(r"^\(((?:[^()]|\([^()]*\))*)\)$", r"\1", factor)


def _times(text: str, symbol: str) -> str:
    top, bottom = _quotient(text)
    return rf"\frac{{{top}{symbol}}}{{{_bare(bottom)}}}" if bottom else top + symbol


def _over_l(text: str) -> str:
    top, bottom = _quotient(text)
    return f"{top}/({bottom if re.search('[+-]', bottom) else _bare(bottom)}L)"
