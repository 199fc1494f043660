"""Numbers and templates. Everything that is not marked as markup is escaped."""

import math
import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from proxverify.page.typesetting import typeset
from proxverify.sources import PACKAGE

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SYMBOLS = {
    "batch_size": "b",
    "epoch_length": "m",
    "step": "η",
    "decay": "η′",
    "rho": "ρ",
    "L": "L",
    "kappa": "κ",
    "n_iter": "T",
    "K": "K",
}


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def number(value: float | None, digits: int = 3) -> str:
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if isinstance(value, int) or 10**digits <= abs(value) < 1e6:
        text = f"{value:,.0f}"
    elif value == 0 or 1e-3 <= abs(value) < 1e6:
        text = f"{float(f'{value:.{digits}g}'):.{digits + 1}g}"
    else:
        mantissa, exponent = f"{value:.{min(digits - 1, 1)}e}".split("e")
        text = ("" if mantissa == "1" else f"{mantissa}×") + power_of_ten(int(exponent))
    return text.replace("-", "−")


def span(values: Iterable[float]) -> str:
    """From the least to the largest, as in "2 to 5.1"."""
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(number(end, 2) for end in (ordered[0], ordered[-1])))


def share(ratio: float) -> str:
    """Two decimals, for a ratio whose limit is 1; more where those would show a false 0 or 1."""
    if not 0.005 <= ratio < 10:
        return number(float(f"{ratio:.2g}"), 1 if ratio < 1 else 2)
    places = next((k for k in (2, 3, 4) if round(ratio, k) != 1), 2)
    return f"{ratio:.{places}f}"


def parameters(params: Mapping[str, Any]) -> str:
    shown = (f"{s}\xa0=\xa0{number(params[key])}" for key, s in _SYMBOLS.items() if key in params)
    return ", ".join(shown)


def listing(items: Iterable[str]) -> str:
    """a, b and c, without repeats."""
    *first, last = list(dict.fromkeys(items)) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def powers(text: str) -> str:
    """3e-7 as 3×10⁻⁷, like every other number on the page."""

    def written(match: re.Match[str]) -> str:
        return ("" if match[1] == "1" else f"{match[1]}×") + power_of_ten(int(match[2]))

    return re.sub(r"(?<![\w.])(\d(?:\.\d+)?)e([+-]?\d{1,3})\b", written, text)


def indices(text: str) -> Markup:
    """Plain f_i and n^(2/3) with real subscripts and superscripts."""
    lowered = re.sub(r"_(\w)", r"<sub>\1</sub>", str(escape(text)))
    return Markup(re.sub(r"\^\((.*?)\)", r"<sup>\1</sup>", lowered))


class _Shown(Markup):
    """Markup that a notebook displays as HTML, without a second copy as text."""

    def _repr_html_(self) -> str:
        return str(self)

    def __repr__(self) -> str:
        return "<part of the report>"


@cache
def _environment() -> Environment:
    environment = Environment(
        # Shared templates go by their name, and all others by their path in the package.
        loader=FileSystemLoader([PACKAGE / "page/templates", PACKAGE]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    filters = (number, share, parameters, listing, plural, powers, indices, typeset)
    environment.filters |= {function.__name__: function for function in filters}
    environment.filters["call"] = lambda value, macro: macro(value)
    return environment


def render(template: str, **context: Any) -> Markup:
    return _Shown(_environment().get_template(f"{template}.jinja").render(**context))
