"""A name that is misspelt in a part or a rule stops the study as it is planned."""

import sys
from dataclasses import replace

import pytest

from proxverify import parts
from proxverify.engine.launcher import Launcher
from proxverify.errors import InputError
from proxverify.parts.protocol import Part, Task
from proxverify.study import plan, spelling
from proxverify.study.config import completed, validated

TASK = Task(rule="audit", experiment="toy", function="draw")
SOURCES = {
    "__init__": "",
    "measure": "def draw(): ...",
    "judge": "from proxverify.parts.protocol import audited_checks as judge",
    "section": "def headline_text(): ...\ndef headlines(findings): return headline_text()",
}


@pytest.fixture
def plan_with(tmp_path, monkeypatch):
    def make(task=TASK, sources=None, **changes):
        (tmp_path / "spelt").mkdir()
        for name, text in (SOURCES | (sources or {})).items():
            (tmp_path / "spelt" / f"{name}.py").write_text(text, encoding="utf-8")
        part = Part(package="spelt", title="Toy", ids=("toy",), tasks=lambda _: [task], **changes)
        monkeypatch.syspath_prepend(tmp_path)
        monkeypatch.setattr(plan, "PARTS", (*parts.PARTS, part))
        return plan.Study(validated(completed({"only": ["toy"]})))

    yield make
    sys.modules.pop("spelt", None)
    spelling._parsed.cache_clear()


def test_a_part_that_is_spelt_right_is_planned_without_being_imported(plan_with):
    assert list(plan_with().parts) == ["spelt"]
    assert not {"spelt.measure", "spelt.judge", "spelt.section"} & set(sys.modules)


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        ({"task": replace(TASK, function="drew")}, "spelt.measure: no function 'drew'; .* 'draw'"),
        ({"task": replace(TASK, rule="audits")}, "no rule 'audits'; did you mean 'audit'"),
        ({"sources": {"judge": "def jugde(results): ..."}}, "spelt.judge: no function 'judge'"),
        ({"sources": {"section": "def apendix(page): ..."}}, "'apendix' is no hook; .* 'appendix'"),
        ({"sources": {"section": "def headline(findings): ..."}}, "did you mean 'headlines'"),
        ({"tables": "spelt.tabels"}, "spelt.tabels: no such module"),
    ],
)
def test_a_slip_in_a_part_is_named(plan_with, slip, message):
    with pytest.raises(InputError, match=message):
        plan_with(**slip)


def test_a_slip_in_a_rule_is_named():
    with pytest.raises(InputError, match="did you mean 'collect_findings'"):
        Launcher(None).job("findings.colect_findings")
