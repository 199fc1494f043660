"""Theorems 7–9 and a user's own linear rates."""

from proxverify.claims.claim import LinearRateTheorem
from proxverify.parts.protocol import Part
from proxverify.parts.theorems import judge_theorems, theorem_tasks

PART = Part(
    package=__name__,
    title="Linear rates",
    ids=lambda theorems: [t.id for t in theorems.values() if isinstance(t, LinearRateTheorem)],
    tasks=lambda plan: theorem_tasks(
        plan, LinearRateTheorem, {"stages": plan.config["pl"]["stages"]}
    ),
    judge=judge_theorems,
    tables="proxverify.parts.theorem_tables",
    notebook="linear-rates",
)
