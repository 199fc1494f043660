"""What is compared: ProxSGD, ProxSVRG, four readings of ProxSAGA, and two of ProxGD."""

from typing import NamedTuple

from proxverify.solvers.methods import PROX_GD, PROX_SAGA, PROX_SGD, PROX_SVRG, Solver


class Method(NamedTuple):
    """A solver with b = 1, or ProxGD. `gradients` is what a step with b = 1 costs.

    Textbook SAGA renews the row that it steps with, so one gradient serves both.
    """

    name: str
    label: str
    solver: Solver
    gradients: int = 1
    exact_table: bool = False
    textbook: bool = False
    tuned: bool = True

    def calls_per_step(self, n: int) -> int:
        return n if self.solver == PROX_GD else self.gradients

    def full_gradients(self, n: int, n_iter: int) -> range:
        """The steps before which it spends a further pass."""
        return range(0, n_iter, n) if self.solver == PROX_SVRG else range(self.exact_table)

    def steps_in(self, passes: float, n: int) -> int:
        """The steps that it has taken once it has spent this many passes."""
        if self.solver == PROX_SVRG:
            epochs, rest = divmod(passes, 1 + self.gradients)
            stepping = epochs * self.gradients + max(rest - 1, 0)
        else:
            stepping = max(passes - self.exact_table, 0)
        return int(round(stepping * n) // self.calls_per_step(n))


SGD = Method(PROX_SGD.name, PROX_SGD.label, PROX_SGD)
SVRG = Method(PROX_SVRG.name, PROX_SVRG.label, PROX_SVRG, 2)
# Algorithm 2 with the table of the warm start, which is nearest to the paper's text.
SAGA = Method(PROX_SAGA.name, PROX_SAGA.label, PROX_SAGA, 2)
SAGA_READINGS = (
    SAGA,
    Method("saga-exact", "ProxSAGA, exact table", PROX_SAGA, 2, exact_table=True),
    Method("textbook-warm", "textbook SAGA", PROX_SAGA, textbook=True),
    Method("textbook-exact", "textbook SAGA, exact table", PROX_SAGA, 1, True, True),
)
GD = Method(PROX_GD.name, PROX_GD.label, PROX_GD)
SAFE_GD = Method("gd-safe", "ProxGD, η = 1/L", PROX_GD, tuned=False)
METHODS = {method.name: method for method in (SGD, SVRG, *SAGA_READINGS, GD, SAFE_GD)}


def readings_of(solver: str) -> list[Method]:
    """The first has the solver's own name."""
    return [method for method in METHODS.values() if method.solver.name == solver]
