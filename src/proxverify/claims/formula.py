"""A formula whose printed text is also what is computed and what is certified."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from types import CodeType
from typing import Any

_LATEX = {"ρ": r"\rho ", "²": "^2", "³": "^3", "−": "-", "≤": r"\le", "≥": r"\ge"}


@dataclass(frozen=True)
class Formula:
    """Such as "18n²/(3n − 2)". A call gives the values of `variables`, which are single letters.

    They may be floats, fractions or SymPy symbols. Other powers are written as n^(2/3).
    """

    text: str
    variables: str = "nρ"

    def __post_init__(self) -> None:
        plain = re.sub(r"\^\(\d+(/\d+)?\)", "²", re.sub(f"[{self.variables}]", "x", self.text))
        if not re.fullmatch(r"[\dx .+−/()²³]+", plain):
            raise ValueError(f"{self.text!r} is not a formula in {', '.join(self.variables)}")
        while not re.search(r"/ *([\d.]+|x)[²³]*[(x]|[²³][\d²³]", plain):
            plain, brackets = re.subn(r"\([^()]*\)", "x", plain)
            if not brackets:
                return
        raise ValueError(f"{self.text!r} can be read in two ways: add brackets")

    def __call__(self, *values: Any) -> Any:
        scope = dict(zip(self.variables, values, strict=True))
        return eval(_compiled(self.text), {"Fraction": Fraction}, scope)


@cache
def _compiled(text: str) -> CodeType:
    source = text.replace("²", "^2").replace("³", "^3")
    source = re.sub(r"(?<=[\w)])(?=[(a-zρ])", "*", source).replace("^", "**").replace("−", "-")
    exact = re.sub(r"\d+[.]\d+|\d+(?=/)", r"Fraction('\g<0>')", source)  # 1/3 and 0.1 are no floats
    return compile(exact, text, "eval")


def latex(text: str) -> str:
    """Of a formula, or of an inequality between two."""
    return "".join(_LATEX.get(sign, sign) for sign in re.sub(r"\^\((.*?)\)", r"^{\1}", text))
