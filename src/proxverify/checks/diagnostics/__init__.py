"""Tests that tell a correct method from a wrong one that still keeps to the bound.

Each gives a `Finding`. The near start and the stall test read the theorem's own runs, so each kind
of check calls them. The others make runs of their own: a new one is a file here, and a line below.
"""

from proxverify.checks.diagnostics import algorithm, probe, replay
from proxverify.checks.diagnostics.interface import Diagnostic

DIAGNOSTICS = (
    Diagnostic("algorithm", algorithm.measure, algorithm.judge, first_seed_only=True),
    Diagnostic("probe", probe.measure, probe.judge, same_on_every_problem=True),
    Diagnostic("replay", replay.measure, replay.judge, first_seed_only=True),
)
