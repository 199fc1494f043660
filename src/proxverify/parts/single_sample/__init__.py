"""What the single-sample theorems mean: their cost beside ProxGD's, and where they stop.

The theorems themselves are run by the part `stationarity`, and certified by `proofs`.
"""

from proxverify.parts.protocol import Part, Task
from proxverify.solvers.methods import PROX_GD, PROX_SAGA, PROX_SVRG

_TASK = Task(
    rule="audit",
    experiment="single-sample",
    function="illustrate",
    uses=(PROX_GD, PROX_SVRG, PROX_SAGA),
)
PART = Part(
    package=__name__, title="Single samples", ids=("single-sample",), tasks=lambda _: [_TASK]
)
