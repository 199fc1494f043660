"""The first screen and the grid say what the checks found, whatever that was."""

import copy
import csv
import json
from dataclasses import replace
from functools import cache

import pytest
from browser import first_screen, sound_page
from real_data import instance_of
from studies import ROOT

from proxverify.checks.gradient_mapping import measure_stationarity
from proxverify.checks.setup import Setup
from proxverify.checks.theorem import check_theorem, run_seed
from proxverify.claims import registry
from proxverify.claims.theorems import THEOREM_2, THEOREM_4
from proxverify.evidence.verdicts import Standard, make_check
from proxverify.page.findings import Findings
from proxverify.parts import PARTS
from proxverify.parts.stationarity import section as stationarity
from proxverify.report import sections
from proxverify.report.page import assemble
from proxverify.report.provenance import describe
from proxverify.report.summary import plain_summary
from proxverify.study.config import default_config


@cache
def checked(theorem, by_sgd=False, seeds=3):
    setup = Setup.of(theorem, theorem.solvers[0], instance_of("digits"))
    setup = setup.twin if by_sgd else setup

    def measure(setup, rng):
        return measure_stationarity(setup, 16 * setup.epoch, rng, twin=True)

    records = [run_seed(measure, setup, seed, {"skipped": "off"}) for seed in range(seeds)]
    return check_theorem(theorem, theorem.solvers[0].name, records, Standard(seeds, 0.05))


def findings_of(*checks, names=("digits",), own=()):
    """As if each data set had given these checks."""
    data = {"origin": "file", "n": 1797, "d": 64, "nonzeros": 1, "zero_rows": 0, "sha256": "0"}
    data |= {"non_negative": True, "has_labels": True, "f_star_lower": -1, "f_star_upper": -1}
    texts = ("id", "title", "summary", "statement", "observed")
    claims = [*registry.all_claims().values(), *(c for part in PARTS for c in part.claims), *own]
    return Findings(
        {
            "study": {"study": "s", "seeds": 3, "confidence": 0.95, "parts": []},
            "datasets": [data | {"name": name, "key": f"k{k}"} for k, name in enumerate(names)],
            "checks": [copy.deepcopy(c) | {"dataset": name} for c in checks for name in names],
            "controls": [],
            "claims": [
                {text: getattr(claim, text) for text in texts} | {"kind": type(claim).__name__}
                for claim in claims
            ],
            "solvers": {},
        }
    )


def said(findings):
    return " ".join(plain_summary(findings))


def page_of(findings, folder):
    """The notebooks' last lines are run here, which spares a kernel for each."""
    (folder / "findings.json").write_text(json.dumps(findings.record))
    show, executed = sections.Sections(folder / "findings.json", folder), []
    for scope in ("overview", *findings.datasets):
        template = ROOT / "notebooks" / f"{scope if scope == 'overview' else 'dataset'}.ipynb"
        notebook = json.loads(template.read_text(encoding="utf-8"))
        for cell in notebook["cells"]:
            if (source := "".join(cell["source"])).startswith("show."):
                html = eval(source, {"show": show, "scope": scope})
                cell["outputs"] = [{"data": {"text/html": html}}]
        executed.append(folder / f"{scope}.ipynb")
        executed[-1].write_text(json.dumps(notebook))
    provenance = describe(default_config(), default_config(), {}, ROOT)
    (folder / "index.html").write_text(assemble(findings, executed, provenance), encoding="utf-8")
    return folder / "index.html"


def test_support_and_the_rejection_of_proxsgd_are_counted():
    text = said(findings_of(checked(THEOREM_2), checked(THEOREM_4)))
    assert "Runs support 2 of the paper’s 9 theorems; 7 had no runs." in text
    assert f"{checked(THEOREM_4)['ratio']:.2f} times its bound" in text
    assert "The same checks reject a wrong method." in text
    assert "breaks the bound in 2 of 2 checks" in text


def test_algebra_alone_is_no_support_by_runs():
    findings = findings_of(checked(THEOREM_2))
    findings.checks.append(make_check("theorem-4", "symbolic", ("supported", "")))
    assert "Runs support 1 of" in said(findings)


def test_one_seed_supports_nothing():
    findings = findings_of(checked(THEOREM_2, seeds=1))
    findings.study["seeds"] = 1
    assert "Runs support none of" in said(findings)
    assert "One seed gives no interval" in said(findings)
    assert "reject a wrong method" not in said(findings)


def test_claims_beyond_the_paper_are_counted_apart():
    own = replace(THEOREM_2, id="theorem-10", title="Mine")
    checks = [checked(THEOREM_2) | {"claim": key} for key in (own.id, "successor-page")]
    text = said(findings_of(*checks, own=[own]))
    assert "Runs support your claim." in text
    assert "paper’s" not in text


def test_seven_data_sets_and_a_check_without_power(tmp_path):
    names = ["a9a", "<b>&" + "long" * 15, *(f"set {k}" for k in range(5))]
    findings = findings_of(checked(THEOREM_2), names=names)
    findings.checks[2]["sgd_twin"] |= {"verdict": "supported", "reason": "", "near_ratio": 0.1}
    with sound_page(page_of(findings, tmp_path)) as page:
        assert names[1] in page.inner_text("header")
        assert "1 check had no power" in page.inner_text(".headlines")
        marked = page.locator(".grid a", has_text="†")
        assert marked.get_attribute("href") == "#theorem-2--k2"
        assert "No power on set 0" in page.inner_text("#part-stationarity")
        assert first_screen(page, ".conclusion", ".lead-figure img")
    with (tmp_path / "opening.csv").open(encoding="utf-8-sig") as file:
        assert {row["curve"] for row in csv.DictReader(file)} == {"ProxSVRG", "ProxSGD", "bound"}


def test_a_violation_leads_the_page_even_with_every_part_deleted(tmp_path, monkeypatch):
    broken = checked(THEOREM_4, by_sgd=True)
    assert broken["verdict"] == "violated"
    assert broken["ratio"] < 1
    findings = findings_of(checked(THEOREM_2), broken)
    assert "The bound is violated." in page_of(findings, tmp_path).read_text(encoding="utf-8")
    monkeypatch.setattr(sections, "PARTS", ())
    with sound_page(page_of(findings, tmp_path), open_folds=False) as page:
        assert page.inner_text(".headlines a >> nth=0").startswith("Theorem 4 is violated.")
        cell = page.locator(".grid a.violated")
        assert "×10" in cell.inner_text()  # from the near start, and not the ratio below 1
        cell.click()
        assert page.locator(":target").is_visible()


@pytest.mark.parametrize("part", PARTS, ids=lambda part: part.name)
def test_a_part_that_did_not_run_takes_no_room(part, tmp_path):
    section = getattr(part.module("section"), "section", lambda page: "")
    assert not section(sections.Page(findings_of(), tmp_path)).strip()


def test_a_solver_without_minibatches_gets_its_figure(tmp_path):
    findings = findings_of(checked(THEOREM_2))
    del findings.checks[0]["params"]["batch_size"]
    assert "<img" in stationarity.lead_figure(sections.Page(findings, tmp_path))
