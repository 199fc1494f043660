"""The entries of `proofs` and `certified_settings` in verdicts.json."""

from typing import TypedDict


class Proof(TypedDict):
    """`proved`: the checker accepted a certificate for the claim, for every n. It shows the formula
    `all_n_constant`, and so `stated_constant`. The numbers are for this n, b, m and ρ.

    Our own claims have no `paper_constant`. `runs` is the verdict on this data set's runs against
    the certified bound, and `ratio` the largest of their means over that bound.
    """

    claim: str
    dataset: str
    n: int
    proved: bool
    paper_constant: float | None
    certified_constant: float | None
    lower_constant: float | None
    ratio: float | None
    runs: str | None
    failed_steps: list[str]
    stated_constant: str | None
    all_n_constant: str | None
    rho: float
    batch_size: int
    epoch_length: int


class Setting(TypedDict):
    """`choice` is "paper", "best" or "cheapest". `ifo` is what its bound asks for, in IFO calls
    over n^(2/3)·L·(F(x⁰) − F*)/ε; `paper_ifo` is the same with the paper's own constant."""

    dataset: str
    n: int
    method: str
    choice: str
    rho: float
    batch_size: int
    epoch_length: int
    constant: float
    ifo: float
    paper_constant: float | None
    paper_ifo: float | None
