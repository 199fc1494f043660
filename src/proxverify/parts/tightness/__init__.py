"""A search for the problem that comes closest to each of Theorems 1–6."""

from collections.abc import Iterator

from proxverify.parts.protocol import Part, Plan, Task


def _tasks(plan: Plan) -> Iterator[Task]:
    settings = plan.config["tightness"]
    yield Task(rule="audit", experiment="tightness", function="audit", settings=settings)
    for dataset in plan.datasets:
        yield Task(
            rule="audit",
            scope=dataset,
            experiment="tightness",
            function="audit_at_size",
            settings=settings | {"options": plan.config["theorems"]},
            problems=("nnpca",),  # for its n alone
        )


PART = Part(
    package=__name__,
    title="Tightness",
    ids=("tightness",),
    tasks=_tasks,
    settings={"tightness": {"evaluations": {"default": 600, "type": "integer", "minimum": 20}}},
)
