"""The verdict on a negative control, by the code that judges the real checks."""

from collections.abc import Sequence

from proxverify.checks.theorems import check_theorem
from proxverify.checks.verdicts import Check, Standard
from proxverify.experiments.controls import Control
from proxverify.experiments.setting import Record


def check_control(control: Control, records: Sequence[Record], standard: Standard) -> Check:
    broken, sound = (
        check_theorem(theorem, solver.name, [record[role] for record in records], standard)
        for role, (theorem, solver) in (("broken", control.broken), ("sound", control.sound))
    )
    return {"name": control.name, "fault": control.fault} | broken | {"twin": sound}
