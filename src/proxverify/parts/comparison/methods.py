"""What is compared: ProxSGD, ProxSVRG, and four readings of ProxSAGA."""

from typing import NamedTuple

from proxverify.solvers.methods import PROX_SAGA, PROX_SGD, PROX_SVRG, Solver


class Method(NamedTuple):
    """A solver with b = 1. `gradients` is what a step costs.

    Textbook SAGA renews the row that it steps with, so one gradient serves both.
    """

    name: str
    label: str
    solver: Solver
    gradients: int
    exact_table: bool = False
    textbook: bool = False

    def full_gradients(self, n: int, n_iter: int) -> range:
        """The steps before which it pays a pass."""
        return range(0, n_iter, n) if self.solver == PROX_SVRG else range(self.exact_table)

    def steps_in(self, passes: int, n: int) -> int:
        if self.solver == PROX_SVRG:
            return passes // (1 + self.gradients) * n
        return (passes - self.exact_table) * n // self.gradients

    def steps_by(self, passes: float, n: int) -> int:
        """The steps that it has taken once it has spent this many passes."""
        if self.solver == PROX_SVRG:
            epochs, rest = divmod(passes, 1 + self.gradients)
            return round(n * (epochs + max(rest - 1, 0) / self.gradients))
        return round(n * max(passes - self.exact_table, 0) / self.gradients)


SGD = Method(PROX_SGD.name, PROX_SGD.label, PROX_SGD, 1)
SVRG = Method(PROX_SVRG.name, PROX_SVRG.label, PROX_SVRG, 2)
# The nearest to the paper's text, which takes g⁰ from the warm start.
SAGA = Method(PROX_SAGA.name, PROX_SAGA.label, PROX_SAGA, 2)
SAGA_READINGS = (
    SAGA,
    Method("saga-exact", "ProxSAGA, exact table", PROX_SAGA, 2, exact_table=True),
    Method("textbook-warm", "textbook SAGA", PROX_SAGA, 1, textbook=True),
    Method("textbook-exact", "textbook SAGA, exact table", PROX_SAGA, 1, True, True),
)
METHODS = {method.name: method for method in (SGD, SVRG, *SAGA_READINGS)}


def readings_of(solver: str) -> list[Method]:
    """The first has the solver's own name."""
    return [method for method in METHODS.values() if method.solver.name == solver]
