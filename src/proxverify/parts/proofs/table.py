"""The rows of the report's table of constants."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context
from typing import NamedTuple

from proxverify.claims.claim import LinearRateTheorem, PowerRule
from proxverify.claims.registry import OUR_THEOREMS
from proxverify.evidence.verdicts import worst
from proxverify.page.findings import NOT_RUN
from proxverify.parts.proofs.entries import Proof
from proxverify.parts.proofs.methods import PROVABLE

_THEOREMS = {theorem.id: theorem for theorem in PROVABLE}


class Row(NamedTuple):
    """A theorem at one n, with the runs of every data set of that size."""

    proof: Proof
    paper: str
    certified: str
    lower: str
    ratio: float | None
    runs: str

    @property
    def ours(self) -> bool:
        return _THEOREMS[self.proof["claim"]] in OUR_THEOREMS

    @property
    def for_all_n(self) -> str:
        """Cκ steps make a stage."""
        text = self.proof["all_n_constant"] or "–"
        if self.proof["proved"] and isinstance(_THEOREMS[self.proof["claim"]], LinearRateTheorem):
            return text.replace("/", "κ/") if "/" in text else f"{text}κ"
        return text


def rows_by_size(proofs: Iterable[Proof]) -> dict[int, list[Row]]:
    """In the order of the data sets."""
    groups, tables = defaultdict(list), defaultdict(list)
    for proof in proofs:
        groups[proof["n"], proof["claim"]].append(proof)
    for (n, _), same_size in groups.items():
        tables[n].append(_row(same_size))
    return dict(tables)


def _row(same_size: list[Proof]) -> Row:
    proof, verdicts = same_size[0], [p["runs"] for p in same_size if p["runs"]]
    return Row(
        proof,
        paper=_written(proof, proof["paper_constant"], ROUND_HALF_EVEN),
        certified=_written(proof, proof["certified_constant"], ROUND_CEILING),
        lower=_written(proof, proof["lower_constant"], ROUND_FLOOR),
        ratio=max(filter(None, (p["ratio"] for p in same_size)), default=None),
        runs=worst(verdicts) if verdicts else NOT_RUN,
    )


def _written(proof: Proof, value: float | None, rounding: str) -> str:
    """In its unit, and rounded so that a bound stays true."""
    if value is None:
        return "–"
    theorem, unit = _THEOREMS[proof["claim"]], ""
    if isinstance(theorem, LinearRateTheorem):
        unit = "κ"
    elif getattr(theorem, "measured_at", None):
        value, unit = value / proof["n"] ** (2 / 3), "n^(2/3)"
    elif isinstance(theorem.parameters, PowerRule) and not theorem.parameters.batch_exponent:
        value, unit = value / proof["n"], "n"
    return rounded(value, rounding) + unit


def rounded(value: float, rounding: str = ROUND_CEILING) -> str:
    return f"{Context(prec=3, rounding=rounding).create_decimal(f'{value:.12e}'):,f}"
