"""Formulas in a user's claim: typeset, or else shown as they were written."""

import html
import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from proxverify.claims.registry import all_claims
from proxverify.page.typesetting import typeset


def seen(text):
    """What a reader sees, with each formula in ⟨⟩, or in ⟦⟧ if it has a line of its own."""

    def drawn(found):
        math = ElementTree.fromstring(found[0])
        symbols = html.escape("".join(math.itertext()))
        return f"⟦{symbols}⟧" if math.get("display") == "block" else f"⟨{symbols}⟩"

    rest = re.sub(r"<math.*?</math>", drawn, str(typeset(text)), flags=re.DOTALL)
    assert "<" not in rest
    return html.unescape(rest)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"With $\eta = 1/L$, $a<b$.", "With ⟨η=1/L⟩, ⟨a<b⟩."),
        (r"so $$x \le 1$$ holds", "so ⟦x≤1⟧ holds"),
        (r"so \[x \le 1\] and \(y\)", "so ⟦x≤1⟧ and ⟨y⟩"),
        (r"\begin{equation}\label{a} x=1 \end{equation}", "⟦x=1⟧"),
        ("$$\\begin{aligned} a&=b \\\\\n c&=d \\end{aligned}$$", "⟦a=bc=d⟧"),
        (r"\$5 or 5\% of $x$, $\$1$", "$5 or 5% of ⟨x⟩, ⟨$1⟩"),
        ("$5 for each $x$", "$5 for each ⟨x⟩"),
        ("$2n$ steps cost $5", "⟨2n⟩ steps cost $5"),
        (r"$ x \le 1 $ and $y $", "⟨x≤1⟩ and ⟨y⟩"),
        ("$a$$b$", "⟨a⟩⟨b⟩"),
        (r"$\mathbb E x$", "⟨𝔼x⟩"),
        (r"$\text{<b>}$ <i>", "⟨<b>⟩ <i>"),
        (r"$\left( x$ but $y$", r"$\left( x$ but ⟨y⟩"),
    ],
)
def test_formulas_are_found_among_text(text, expected):
    assert seen(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        *("$5", "from $5 to $10", "$5-$10", "5 $ or 6 $", "$", "$$", "$ $", "$$x", r"\(x"),
        *(r"$x \right)$", "$x^$", "$x_a_b$", r"$\frac{1}$", "${x$", "$x}$", "$5% x$", "$a & b$"),
        *(r"$\mymacro{x}$", r"\begin{itemize}a\end{itemize}", r"$\text{for \$5}$"),
        *(r"$\href{page.html}{x}$", r"$\style{position:fixed}{x}$"),
    ],
)
def test_what_cannot_be_typeset_is_shown_as_written(text):
    assert seen(text) == text


PIECES = [*"$${}^_&%<>5x ", r"\(", r"\)", r"\left", r"\frac", r"\text", r"\\", r"\begin{cases}"]


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_gives_well_formed_markup(text):
    assert seen(f"{text} ${text}$ end").endswith(" end")


@pytest.mark.parametrize("claim", all_claims().values(), ids=lambda claim: claim.id)
def test_every_formula_of_our_own_claims_is_typeset(claim):
    assert not re.search(r"[$\\]", seen(claim.statement))
