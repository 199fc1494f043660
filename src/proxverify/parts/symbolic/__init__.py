"""The paper's own constants and recursions, derived again."""

from proxverify.parts.protocol import Part, Task, audited_checks

PART = Part(
    package=__name__,
    title="Algebra",
    ids=("symbolic",),
    tasks=lambda _: [Task(rule="audit", experiment="symbolic", function="audit")],
    judge=audited_checks,
)
