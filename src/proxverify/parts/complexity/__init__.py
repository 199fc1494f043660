"""Corollaries 1–7 and Table 1: the oracle calls that reach ε, on generated problems."""

from collections.abc import Iterator

from proxverify.claims.complexity import LATER_RATES, RATES
from proxverify.parts.protocol import Part, Plan, Task
from proxverify.solvers.methods import PROX_GD


def _tasks(_: Plan) -> Iterator[Task]:
    for solver in dict.fromkeys(rate.solver for rate in (*RATES, *LATER_RATES)):
        draws = solver != PROX_GD
        yield Task(
            rule="solve" if draws else "audit",
            experiment="complexity",
            solver=solver.name if draws else "",
            function="measure_rates",
            settings={"solver": solver.name},
            uses=(solver, PROX_GD),  # which finds the start under PL
            intervals=sum(rate.solver == solver for rate in RATES) if draws else 0,
        )


PART = Part(package=__name__, title="Complexity", ids=("complexity",), tasks=_tasks)
