"""The checks that need no seeds of the study."""

from collections.abc import Sequence
from typing import Any

from proxverify.checks.verdicts import NOT_APPLICABLE, make_check
from proxverify.experiments.setting import Record


def check_dataset_lemmas(arrays: str, optima: Sequence[str]) -> Record:
    from proxverify.checks.lemmas import check_lemmas
    from proxverify.claims.lemmas import LEMMAS
    from proxverify.experiments.instances import NO_LABELS
    from proxverify.study.stages.optima import load_instances

    checks = []
    for name, instance in load_instances(arrays, optima):
        if instance:
            checks += check_lemmas(instance)
        else:
            outcome = (NOT_APPLICABLE, NO_LABELS)
            checks += [make_check(lemma.id, "exact", outcome, problem=name) for lemma in LEMMAS]
    return {"checks": checks}


def run_audit(audit: str, **settings: Any) -> Record:
    """Each audit imports its own tools: SymPy alone costs a second."""
    if audit == "tightness":
        from proxverify.checks.exact.search import attack
        from proxverify.claims.theorems import STATIONARITY_THEOREMS

        return {"checks": [attack(theorem, **settings) for theorem in STATIONARITY_THEOREMS]}
    if audit == "symbolic":
        from proxverify.checks.recursions import check_recursions
        from proxverify.checks.symbolic import check_constants

        return {"checks": [*check_recursions(), *check_constants()]}
    if audit == "calibration":
        from proxverify.checks.calibration import calibrate

        return {"calibration": calibrate(**settings)}
    from proxverify.checks.errata import list_errata

    return {"errata": list_errata()}
