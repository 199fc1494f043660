"""What a cell of an executed notebook shows, as HTML that runs no script and loads nothing."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import mistune
import nh3
from markupsafe import Markup, escape

from proxverify.page.images import image
from proxverify.page.offers import MARK
from proxverify.page.typesetting import typeset

_IMAGES = ("image/svg+xml", "image/png", "image/jpeg", "image/gif")
_COLOUR_CODES = re.compile(r"\x1b\[[\d;]*[A-Za-z]")
# What a plotting call returns, such as <Axes: > or Text(0.5, 1, 'title').
_PLOT_OBJECT = re.compile(r"<(Axes|Figure size|matplotlib\.|seaborn\.)|^\[?Text\(")
_ATTRIBUTES = nh3.ALLOWED_ATTRIBUTES | {"p": {"class"}}


class Shown(NamedTuple):
    """Figures that follow each other share a gallery."""

    html: Markup
    is_figure: bool = False


def plain(text: str) -> str:
    return _COLOUR_CODES.sub("", text)


def output_html(output: Mapping[str, Any], described_as: str) -> Shown:
    """The richest form that the page can hold. `described_as` is for a figure with no `alt`."""
    if output["output_type"] == "stream":
        return _preformatted(output["text"])
    if output["output_type"] == "error":
        return _preformatted(f"{output['ename']}: {output['evalue']}")
    data, ours = output["data"], output["metadata"].get(MARK, {})
    if kind := next((kind for kind in _IMAGES if kind in data), None):
        return Shown(image(kind, data[kind], ours.get("alt", described_as)), is_figure=bool(ours))
    if cleaned := _cleaned(data.get("text/html", "")):
        return Shown(
            Markup('<div class="scrolls">{}</div>').format(cleaned)
            if "<table" in cleaned
            else cleaned
        )
    if "text/markdown" in data:
        return Shown(markdown_html(data["text/markdown"]))
    if "text/latex" in data:
        return Shown(Markup("<p>{}</p>").format(typeset(data["text/latex"])))
    if set(data) - {"text/plain", "application/json"}:
        return Shown(Markup('<p class="quiet">This output needs a script; see the notebook.</p>'))
    text = data.get("text/plain", "")
    return Shown(Markup()) if _PLOT_OBJECT.search(text) else _preformatted(text)


def markdown_html(text: str, attachments: Mapping[str, Mapping[str, str]] | None = None) -> Markup:
    """HTML in it is shown as it was written."""
    plugins: list[Any] = ["table", "strikethrough", _formulas]
    return Markup(
        mistune.create_markdown(renderer=_Renderer(attachments or {}), plugins=plugins)(text)
    )


def _preformatted(text: str) -> Shown:
    return Shown(Markup("<pre>{}</pre>").format(plain(text).rstrip()) if text.strip() else Markup())


def _cleaned(html: str) -> Markup:
    """Empty if nothing is left to see."""

    def kept(tag: str, attribute: str, value: str) -> str | None:
        embedded = tag == "img" and value.startswith("data:image/")
        refused = (
            not embedded if attribute == "src" else attribute == "href" and "data:" in value.lower()
        )
        return None if refused else value

    schemes = {"data", "http", "https", "mailto"}
    cleaned = Markup(
        nh3.clean(html, attributes=_ATTRIBUTES, attribute_filter=kept, url_schemes=schemes)
    )
    return cleaned if cleaned.striptags() or 'src="data:' in cleaned else Markup()


class _Renderer(mistune.HTMLRenderer):
    def __init__(self, attachments: Mapping[str, Mapping[str, str]]) -> None:
        super().__init__(escape=True)
        self._attachments = attachments

    def heading(self, text: str, level: int, **_: Any) -> str:
        """A notebook is a section of the page, so its title is of the second level."""
        return super().heading(text, min(level + 1, 6))

    def image(self, text: str, url: str, title: str | None = None) -> str:
        """One that is not in the notebook becomes a link, as the page loads nothing."""
        attached = self._attachments.get(mistune.util.unescape(url).removeprefix("attachment:"), {})
        for kind in _IMAGES:
            if kind in attached:
                return str(image(kind, attached[kind], Markup(text).striptags()))
        return self.link(text or str(escape(url)), url, title)


def _formulas(markdown: mistune.Markdown) -> None:
    """Formulas are taken out before Markdown can read their underscores and backslashes."""

    def parse(_: Any, found: re.Match[str], state: Any) -> int:
        state.append_token({"type": "formula", "raw": found[0]})
        return found.end()

    pattern = r"\$\$[^$]+\$\$|\$(?![\s$])(?:\\.|[^\\$\n])+(?<!\s)\$(?!\d)"
    markdown.inline.register("formula", pattern, parse, before="link")
    assert markdown.renderer is not None
    markdown.renderer.register("formula", lambda _, source: str(typeset(source)))
