"""The paper's closing question: with b = 1, its own two methods provably beat ProxGD.

The theorems are this project's own, certified in the part `proofs`.
"""

from fractions import Fraction

from proxverify.claims.claim import PowerRule, StationarityTheorem, inequality
from proxverify.claims.formula import Formula
from proxverify.claims.wording import worded
from proxverify.solvers.methods import PROX_SAGA, PROX_SVRG, Solver

FIXED_STEP = Fraction(1, 3)  # times 1/L; Theorem 2 takes G at the same step


def _theorem(solver: Solver, epoch_exponent: int) -> StationarityTheorem:
    theorem = StationarityTheorem(
        id=solver.name.replace("prox", "single-sample"),
        title=f"Single-sample {solver.label}",
        summary="b = 1, G at a fixed step",
        statement="Not a claim of the paper, but an answer to its closing question.",
        solvers=(solver,),
        parameters=PowerRule(Formula("1/(3n^(2/3))", "n"), epoch_exponent=Fraction(epoch_exponent)),
        conditions=(inequality("n ≥ 8"),),
        constant=Formula("6.5n^(2/3)"),
        measured_at=FIXED_STEP,
        problems=("nnpca", "signed-nnpca"),
    )
    return worded(theorem)


SINGLE_SAMPLE_SVRG, SINGLE_SAMPLE_SAGA = SINGLE_SAMPLE = (
    _theorem(PROX_SVRG, epoch_exponent=1),
    _theorem(PROX_SAGA, epoch_exponent=0),
)
