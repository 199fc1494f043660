"""The jobs: the proofs for all n, and the lower bounds at each data set's n."""

from collections.abc import Mapping
from typing import TypedDict

from proxverify.claims.claim import LinearRateTheorem, Options
from proxverify.instances.instance import Instance
from proxverify.parts.proofs import counterexample
from proxverify.parts.proofs.instances import stage_lower_bound, stationarity_lower_bound
from proxverify.parts.proofs.methods import PROVABLE


class Proofs(TypedDict):
    """`steps` says, by claim, whether each step of its proof holds."""

    steps: dict[str, dict[str, bool]]
    counterexample: list[counterexample.Outcome]


class Case(TypedDict):
    """A theorem and one of its solvers at one n. Outside the hypotheses there is no lower bound."""

    claim: str
    solver: str
    rho: str
    batch_size: int
    epoch_length: int
    lower_constant: float | None
    reached: float | None


class Cases(TypedDict):
    n: int
    cases: list[Case]


def prove_all() -> Proofs:
    from proxverify.parts.proofs.statements import prove  # only this job pays for SymPy

    return {
        "steps": {theorem.id: prove(theorem) for theorem in PROVABLE},
        "counterexample": [counterexample.demonstrate(b) for b in counterexample.BATCH_SIZES],
    }


def bound_from_below(options: Mapping[str, Options], instances: Mapping[str, Instance]) -> Cases:
    n, cases = instances["nnpca"].problem.n, []
    for theorem in PROVABLE:
        linear = isinstance(theorem, LinearRateTheorem)
        lower_bound = stage_lower_bound if linear else stationarity_lower_bound
        for solver in theorem.solvers:
            chosen = theorem.parameters_for(solver, n, options.get(theorem.id, {}))
            applies = all(theorem.hypotheses(n, chosen, solver).values())
            lower = lower_bound(solver, n, chosen) if applies else None
            case = Case(
                claim=theorem.id,
                solver=solver.name,
                rho=str(chosen.rho),
                batch_size=chosen.batch_size,
                epoch_length=chosen.epoch_length,
                lower_constant=float(lower.constant) if lower else None,
                reached=lower.reached if lower else None,
            )
            cases.append(case)
    return {"n": n, "cases": cases}
