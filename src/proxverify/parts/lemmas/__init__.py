"""Lemmas 1–6, at the iterates of runs on each data set."""

from collections.abc import Iterator

from proxverify.parts.protocol import Part, Plan, Task
from proxverify.solvers.methods import PROX_SAGA, PROX_SVRG


def _tasks(plan: Plan) -> Iterator[Task]:
    for dataset in plan.datasets:
        yield Task(
            rule="audit",
            scope=dataset,
            experiment="lemmas",
            function="audit",
            problems=("nnpca", "sigmoid-l1"),
            uses=(PROX_SVRG, PROX_SAGA),
            intervals=4,  # Lemmas 3 and 4 on both problems
        )


PART = Part(package=__name__, title="Lemmas", ids=("lemmas",), tasks=_tasks)
