"""A figure can be read in grey, keeps its numbers, and treats names as text."""

import csv
import math
from xml.etree import ElementTree

import pytest

from proxverify.page.formatting import powers, share
from proxverify.page.panels import Curve, DotPlot, Panel
from proxverify.page.publishing import publish
from proxverify.page.style import distinct_looks
from proxverify.solvers.methods import SOLVERS

ODD = "=é $a$ <b>"


def published(drawing, folder):
    """The words in its SVG, and the rows of its CSV."""
    svg = ElementTree.fromstring(publish(drawing, folder))
    assert (folder / f"{drawing.name}.pdf").read_bytes().startswith(b"%PDF")
    with (folder / f"{drawing.name}.csv").open(encoding="utf-8-sig", newline="") as file:
        return {text.text for text in svg.findall(".//{*}text")}, list(csv.reader(file))


def test_no_two_curves_differ_by_colour_alone():
    curves = [(solver, "-", "") for solver in (*SOLVERS, "mine", "also-mine", None, None)]
    markers = [look.marker for look in distinct_looks(curves)]
    assert len(set(markers)) == len(curves)


def test_a_solver_keeps_its_marker_in_any_company():
    alone = distinct_looks([("prox-saga", "-", "")])
    assert distinct_looks([("prox-sgd", "-", "o"), ("prox-saga", "-", "o")])[1:] == alone


def test_the_csv_keeps_what_the_axes_cannot_show(tmp_path):
    curve = Curve(ODD, [1, 2, 3, 4, 5], [1.0, 1e-30, 0.0, 1e200, math.nan], "prox-svrg")
    words, rows = published(Panel("p", ODD, "", "T", "gap", [curve], y_from=1e-6), tmp_path)
    assert {ODD, "T", "gap", "10⁻⁶"} <= words
    assert rows[0] == ["curve", "T", "gap", "low", "high"]
    assert {row[0] for row in rows[1:]} == {f"'{ODD}"}
    assert [row[2] for row in rows[1:]] == ["1.0", "1e-30", "0.0", "1e+200", ""]


@pytest.mark.filterwarnings("ignore:Data has no positive values")
def test_a_run_that_diverged_at_once_still_gets_its_figure(tmp_path):
    curve = Curve("lost", range(1, 21), [math.nan] * 20, "prox-svrg")
    words, rows = published(Panel("p", "", "", "T", "gap", [curve], y_from=1e-6), tmp_path)
    assert "lost" in words
    assert len(rows) == 21


def test_a_dot_plot_may_lack_values(tmp_path):
    series = {"paper": [18, 6], "ours": [4, None]}
    plot = DotPlot("d", "", "", "constant", ["first", "second"], series, limit=("one", 1))
    words, rows = published(plot, tmp_path)
    assert {"first", "second", "paper", "ours", "one"} <= words
    assert rows == [["constant", "paper", "ours"], ["first", "18", "4.0"], ["second", "6", ""]]


@pytest.mark.parametrize(
    ("ratio", "text"),
    [(0.5, "0.50"), (1.004, "1.004"), (0.9996, "0.9996"), (0.004, "0.004"), (3e-7, "3×10⁻⁷")],
)
def test_rounding_puts_no_ratio_on_its_limit_or_at_zero(ratio, text):
    assert share(ratio) == text


def test_powers_of_ten_in_a_reason_are_typeset_and_names_are_not():
    assert powers("9.8e-05 to 1e4 in run2e4.") == "9.8×10⁻⁵ to 10⁴ in run2e4."
