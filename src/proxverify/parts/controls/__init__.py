"""Wrong methods and wrong bounds, which the checks of the theorems have to reject."""

from collections.abc import Iterator

from proxverify.parts.controls.faults import CONTROLS
from proxverify.parts.protocol import Part, Plan, Task


def _tasks(_: Plan) -> Iterator[Task]:
    for control in CONTROLS.values():
        yield Task(
            rule="solve",
            experiment=control.name,
            solver=control.broken[1].name,
            function="run_control",
            settings={"name": control.name},
            uses=(control.broken[1], control.sound[1]),
            intervals=1,
        )


PART = Part(
    package=__name__,
    title="Controls",
    ids=("controls",),
    tasks=_tasks,
    tables=f"{__name__}.tables",
    public_defaults={"controls": []},
)
