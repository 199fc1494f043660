"""The estimators and their intervals, against expectations that are known exactly."""

from proxverify.parts.protocol import Part, Task
from proxverify.solvers.methods import PROX_SAGA, PROX_SVRG

PART = Part(
    package=__name__,
    title="Calibration",
    ids=("calibration",),
    tasks=lambda plan: [
        Task(
            rule="audit",
            experiment="calibration",
            function="audit",
            settings=plan.config["calibration"],
            uses=(PROX_SAGA, PROX_SVRG),
        )
    ],
    settings={"calibration": {"replicates": {"default": 1000, "type": "integer", "minimum": 10}}},
)
