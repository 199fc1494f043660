"""A theorem applied to one instance: the parameters, and whether its hypotheses hold."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from proxverify.claims.claim import Parameters, Theorem
from proxverify.experiments.instances import Instance
from proxverify.solvers.methods import Solver

Record = dict[str, Any]


@dataclass(frozen=True)
class Setting:
    theorem: Theorem
    solver: Solver
    instance: Instance
    chosen: Parameters

    @classmethod
    def of(
        cls, theorem: Theorem, solver: Solver, instance: Instance, options: Record | None = None
    ) -> "Setting":
        chosen = theorem.parameters_for(solver, instance.problem.n, options or {})
        return cls(theorem, solver, instance, chosen)

    @cached_property
    def arguments(self) -> Record:
        """For `solver.run`."""
        arguments = self.chosen.arguments(self.solver, self.smoothness)
        return arguments if self._uniform else arguments | {"sampling": "smoothness"}

    @cached_property
    def smoothness(self) -> float:
        problem = self.instance.problem
        return problem.smoothness if self._uniform else float(problem.row_smoothness.mean())

    @property
    def _uniform(self) -> bool:
        return getattr(self.theorem, "sampling", "uniform") == "uniform"

    def ifo(self, n_iter: int) -> int:
        sizes = self.chosen.batch_size, self.chosen.epoch_length
        return self.solver.ifo(self.instance.problem.n, n_iter, *sizes)

    def describe(self) -> Record:
        """What every record of a run starts with."""
        problem, chosen = self.instance.problem, self.chosen
        sizes = {"n": problem.n, "L": self.smoothness, "rho": float(chosen.rho)}
        return {
            "problem": self.instance.name,
            "params": sizes | self.arguments,
            "hypotheses": self.theorem.hypotheses(problem.n, chosen, self.solver),
            "f_start": problem.objective(self.instance.x0),
            "f_star_lower": self.instance.optimum.lower,
            "f_star_upper": self.instance.optimum.upper,
        }
