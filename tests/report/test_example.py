"""The committed example report, and the README's account of it."""

import re

from browser import first_screen, printed_pages, sound_page
from studies import ROOT

from proxverify.data.catalogue import CATALOGUE
from proxverify.evidence.verdicts import worst
from proxverify.parts.proofs import checker
from proxverify.study.records import read_record

EXAMPLE = ROOT / "reports/example"
NAMES = ("a9a", "mnist", "ijcnn1")


def test_the_example_is_small_sound_and_made_from_the_published_files():
    found = read_record(EXAMPLE / "verdicts.json")
    assert [(data["name"], data["origin"]) for data in found["datasets"]] == [
        (name, "libsvm") for name in NAMES
    ]
    assert f"sha256:{found['datasets'][0]['sha256']}" == CATALOGUE["a9a"].checksum
    assert (EXAMPLE / "index.html").stat().st_size < 5e6
    with sound_page(EXAMPLE / "index.html") as page:
        assert found["datasets"][1]["sha256"] in page.inner_text("body")
        assert printed_pages(page) <= 12
        assert first_screen(page, ".conclusion", ".lead-figure img")


def test_the_examples_certificates_hold():
    assert checker.main([str(EXAMPLE / "certificates.json")]) == 0


def test_the_readme_repeats_the_examples_verdicts():
    checks = read_record(EXAMPLE / "verdicts.json")["checks"]
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `([\w-]+)` \|[^|]+\| (.+) \| (.+) \| (.+) \|$", readme, re.MULTILINE)
    assert len(rows) == 13
    for claim, *cells in rows:
        for dataset, cell in zip(NAMES, cells, strict=True):
            own = [c for c in checks if (c["claim"], c["dataset"]) == (claim, dataset)]
            expected = worst(check["verdict"] for check in own)
            if claim.startswith("theorem"):
                expected += f", {max(check['ratio'] for check in own):.2f}"
            assert cell.strip("*") == expected
