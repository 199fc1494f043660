"""What a diagnostic with runs of its own provides."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from proxverify.checks.records import Finding, RunRecord, TheoremCheck
from proxverify.checks.setup import Setup


class Diagnostic(NamedTuple):
    """`measure` is given a seed's record so far, and returns JSON, or None if it does not apply.

    That is stored in the record under `name`. `judge` is given what the seeds measured, and the
    check so far.
    """

    name: str
    measure: Callable[[Setup, np.random.Generator, RunRecord], Any]
    judge: Callable[[Sequence[Any], TheoremCheck], Finding]
    first_seed_only: bool = False
    same_on_every_problem: bool = False  # for our solvers, so a job measures it once
