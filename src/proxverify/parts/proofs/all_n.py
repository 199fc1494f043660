"""Propose the certificates of a claim for all n. Nothing here is trusted.

If ρ²K ≤ s² ≤ 1 − ρ, a step has multipliers in closed form, and C = 2(1 + s)²/(ρ(2 + 2s − ρ)).
At s² = 1 − ρ that is 2/ρ.
"""

import math
from fractions import Fraction
from typing import Any, TypedDict

from proxverify.claims.formula import Formula
from proxverify.parts.proofs.checker import PAGE, SAGA, SPIDERBOOST, SVRG, Statement
from proxverify.parts.proofs.search import rounded_up

GAINS = {SVRG: "m(m − 1)/(2b)", SAGA: "8n²/b³", SPIDERBOOST: "(m − 1)/b", PAGE: "(m − 1)/b"}
# From which n, C/n^(2/3), and the envelope's a, c·n^(1/3) and two multipliers over ρ. A numerical
# search over the last four found them.
ENVELOPES = {
    SVRG: [
        (8, "6.5", "4.42", "0.95", "3.1", "3.6"),
        (216, "4.96", "3.95", "0.855", "3.11", "5.22"),
    ],
    SAGA: [
        (8, "6.5", "4", "1", "3.25", "3.75"),
        (216, "4.96", "3.8", "0.835", "3.15", "5.3"),
    ],
}
_SAMPLED_N = (1, 8, 64, 10**3, 10**6, 10**18)


class ClaimCertificate(TypedDict):
    """`constant` is a formula for C, and `proofs` has the formulas that show it, by method."""

    claim: str
    statement: dict[str, Any]
    from_n: int
    constant: str
    proofs: dict[str, dict[str, Any]]


def propose_for_all_n(claim: str, stated: Statement) -> list[ClaimCertificate]:
    """The first is for every n of the claim. Any other has a smaller constant for larger n."""
    propose = _by_envelope if stated.measured_at else _for_its_rule if stated.rho else _for_any_rho
    return [
        ClaimCertificate(
            claim=claim, statement=stated._asdict(), from_n=from_n, constant=constant, proofs=proofs
        )
        for from_n, constant, proofs in propose(stated)
    ]


Proposals = list[tuple[int, str, dict[str, dict[str, Any]]]]


def _descent(method: str, s_squared: str, tau: str, hypotheses: dict[str, str]) -> dict[str, Any]:
    return {
        "gain": GAINS[method],
        "gain_limit": f"{s_squared}/ρ²",
        "hypotheses": hypotheses,
        "multipliers": {
            "smoothness": "1",
            "exact_to_x": "1",
            "next_to_exact": f"1 + {tau}",
            "exact_to_next": tau,
            "variance": f"ρ(1 + {tau})/2",
            "bias": "0",
        },
    }


def _for_any_rho(stated: Statement) -> Proposals:
    """The last hypothesis is the one that ties ρ to the sizes."""
    weights = dict.fromkeys(stated.hypotheses[-1:], "1/ρ²")
    return [
        (1, "2/ρ", {method: _descent(method, "(1 − ρ)", "0", weights) for method in stated.methods})
    ]


def _for_its_rule(stated: Statement) -> Proposals:
    """C is a number, or a multiple of n where the step falls with n."""
    rhos = {n: Fraction(Formula(str(stated.rho), "n")(Fraction(n))) for n in _SAMPLED_N}
    exponents = [Fraction(stated.batch_exponent), Fraction(stated.epoch_exponent)]
    per_n, largest, proofs = len(set(rhos.values())) > 1, Fraction(0), {}
    for method in stated.methods:
        gain = Formula(GAINS[method], "nbm")
        k = max(rho**2 * gain(n, *(n**p for p in exponents)) for n, rho in rhos.items())
        text = rounded_up(math.sqrt(max(k, 1e-6)), 4)
        tau = f"(1 − ρ − {text}²)/({text}(1 + {text}))"
        s, proofs[method] = Fraction(text), _descent(method, f"{text}²", tau, {})
        for n, rho in rhos.items():
            largest = max(largest, 2 * (1 + s) ** 2 / (rho * (2 + 2 * s - rho)) / n**per_n)
    return [(1, rounded_up(largest, 3) + "n" * per_n, proofs)]


def _by_envelope(stated: Statement) -> Proposals:
    method, found = stated.methods[0], Proposals()
    for from_n, constant, a, c, lipschitz, monotone in ENVELOPES.get(method, ()):
        proof = {
            # ProxSVRG starts an epoch with a − c, and ends it with a.
            "a": f"{a} − {c}/n^(1/3)" if method == SVRG else a,
            "c": f"{c}/n^(1/3)",
            "multipliers": {"lipschitz": f"{lipschitz}ρ", "monotone": f"{monotone}ρ"},
        }
        found.append((from_n, f"{constant}n^(2/3)", {method: proof}))
    return found
