"""The paper's slips and ambiguities."""

from proxverify.parts.protocol import Part, Task
from proxverify.solvers.methods import PROX_SAGA

PART = Part(
    package=__name__,
    title="Errata",
    ids=("errata",),
    tasks=lambda _: [Task(rule="audit", experiment="errata", function="audit", uses=(PROX_SAGA,))],
)
