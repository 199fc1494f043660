"""The claims of a study in groups: the paper's by kind, and apart from them all others."""

from typing import NamedTuple

from proxverify.claims import registry
from proxverify.page.findings import Findings
from proxverify.parts import PARTS

_OF_THE_PAPER = (
    ("Theorems", "theorem", ("theorem-",)),
    ("Section 5’s extension", "non-uniform variant", ("section-5",)),
    ("The experiments", "observation", ("section-6", "section-7")),
    ("Lemmas", "lemma", ("lemma-",)),
    ("Costs", "cost claim", ("corollary-", "table-")),
)
_OUR_BOUNDS = ("single-sample-", "successor-", "certified-bounds")


class Family(NamedTuple):
    """`noun` names one of its `claims`, which are ids."""

    heading: str
    noun: str
    claims: list[str]


def of_the_paper(findings: Findings) -> list[Family]:
    """The theorems come first."""
    ids = [claim.id for claim in registry.PAPER_CLAIMS if claim.id in findings.claims]
    return [
        Family(heading, noun, [key for key in ids if key.startswith(prefixes)])
        for heading, noun, prefixes in _OF_THE_PAPER
    ]


def of_the_user(findings: Findings) -> Family:
    ours = {*registry.all_claims(), *(claim.id for part in PARTS for claim in part.claims)}
    return Family("Your claims", "claim", [key for key in findings.claims if key not in ours])


def our_bounds(findings: Findings) -> list[str]:
    """The claims whose constants are this project's own."""
    users = of_the_user(findings).claims
    return [key for key in findings.claims if key.startswith(_OUR_BOUNDS) and key not in users]


def all_families(findings: Findings) -> list[Family]:
    """A user's own claims come first, as they are what that user looks for."""
    families = [of_the_user(findings), *of_the_paper(findings)]
    placed = {key for family in families for key in family.claims}
    others = [key for key in findings.claims if key not in placed]
    families.append(Family("Beyond the paper", "claim", others))
    return [family for family in families if family.claims]
