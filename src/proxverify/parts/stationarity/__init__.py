"""Theorems 1–6, Section 5's extension and a user's own bounds on the gradient mapping."""

from proxverify.claims.claim import StationarityTheorem
from proxverify.parts.protocol import Part
from proxverify.parts.theorems import judge_theorems, theorem_tasks

PART = Part(
    package=__name__,
    title="Gradient mapping",
    ids=lambda theorems: [t.id for t in theorems.values() if isinstance(t, StationarityTheorem)],
    tasks=lambda plan: theorem_tasks(plan, StationarityTheorem, plan.config["horizon"]),
    judge=judge_theorems,
    tables="proxverify.parts.theorem_tables",
    notebook="gradient-mapping",
)
