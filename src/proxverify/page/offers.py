"""What a part may offer to the report."""

from collections.abc import Mapping
from typing import NamedTuple

MARK = "proxverify"  # the key of our own metadata on the output of a notebook's cell


class Headline(NamedTuple):
    """Plain text for the first screen and the terminal: a few words, then a sentence of evidence.

    It links to `anchor`, or else to its part. A `warning` stands above all the others.
    """

    finding: str
    evidence: str = ""
    anchor: str = ""
    warning: bool = False

    @property
    def text(self) -> str:
        return f"{self.finding} {self.evidence}".strip()


class Column(NamedTuple):
    """A column of the grid of claims: a word or two by claim id, and a sentence to explain it."""

    heading: str
    cells: Mapping[str, str]
    note: str = ""
    before_runs: bool = False
