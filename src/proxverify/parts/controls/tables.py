"""The curves of each control, with its fault and without."""

from collections.abc import Iterator

from proxverify.page.findings import Findings
from proxverify.parts.controls.faults import CONTROLS
from proxverify.parts.controls.measure import ControlRuns
from proxverify.parts.protocol import Results, Row
from proxverify.results.curves import theorem_curves


def tables(results: Results, findings: Findings) -> Iterator[Row]:
    for task, check in zip(results.of("solve", ControlRuns), findings.controls, strict=True):
        control, claim = CONTROLS[task.experiment], f"control-{task.experiment}"
        broken, sound = [r["broken"] for r in task.records], [r["sound"] for r in task.records]
        without_fault = check["twin"] | {"claim": f"{claim}-without-fault"}
        for curve in (
            *theorem_curves(check | {"claim": claim}, control.broken[1], broken),
            *theorem_curves(without_fault, control.sound[1], sound),
        ):
            yield "curves", curve
