"""From the records of the part, and the checks of the others, to `proofs` in verdicts.json."""

import json
from dataclasses import replace

import pytest

from proxverify.claims import registry, theorems
from proxverify.evidence.verdicts import Interval, Standard, judge, make_check
from proxverify.instances import generated
from proxverify.parts.proofs import CERTIFICATES, checker, measure
from proxverify.parts.proofs import judge as proofs
from proxverify.parts.proofs.methods import PROVABLE
from proxverify.parts.proofs.statements import prove
from proxverify.parts.protocol import GENERATED, Results, TaskRecords

N = 1797
SIZES = {"n": N, "batch_size": 148, "epoch_length": 12}


@pytest.fixture(scope="module")
def cases():
    options = {"theorem-5": {"rho": 0.6}}
    return measure.bound_from_below(options, {"nnpca": generated.nnpca(N)})


def judged(cases, reviewed=(), **steps):
    steps = {theorem.id: {"a step": True} for theorem in PROVABLE} | steps
    audits = [
        TaskRecords(GENERATED, "proofs", "", [{"steps": steps, "counterexample": []}]),
        TaskRecords("data", "proofs", "", [cases]),
    ]
    found = proofs.judge(
        Results({"audit": audits}, Standard(5, 0.05), registry.theorems(), reviewed)
    )
    return found, {entry["claim"]: entry for entry in found["public"]["proofs"]}


def run(claim, solver, ratio, **params):
    interval = Interval(ratio, 0.99 * ratio, 1.01 * ratio)
    check = make_check(claim, "sampled", judge(interval), interval, solver=solver)
    return check | {"dataset": "data", "params": SIZES | params}


def test_the_entries_and_their_certificates(cases):
    found, entries = judged(cases)
    constants = ("paper_constant", "certified_constant", "lower_constant")
    assert [entries["theorem-2"][key] for key in constants] == [18, 3.8995, 3.6]
    assert [entries["theorem-7"][key] for key in constants] == pytest.approx(
        [30, 5.115, 3.975], 1e-3
    )
    assert [entries["theorem-5"][key] for key in constants] == [None] * 3  # ρ is not below 1/2
    assert entries["successor-page"]["paper_constant"] is None
    saved = json.loads(found["files"][CERTIFICATES])["certificates"]
    assert 3.8995 in [float(checker.check(certificate)) for certificate in saved]


def test_a_proof_never_stands_in_for_a_run(cases):
    found, entries = judged(cases)
    assert found["checks"] == []
    assert {entry["runs"] for entry in entries.values()} == {None}


def test_a_false_statement_is_reported_as_not_proved(cases):
    false = prove(replace(theorems.THEOREM_2, constant=lambda n, rho: 3))
    entry = judged(cases, **{"theorem-2": false})[1]["theorem-2"]
    assert not entry["proved"]
    assert entry["failed_steps"] == ["ProxSVRG: the stated constant is no smaller than C"]


def test_a_lower_bound_that_the_solver_missed_is_withheld(cases):
    missed = cases | {"cases": [case | {"reached": 0.9} for case in cases["cases"]]}
    assert {entry["lower_constant"] for entry in judged(missed)[1].values()} == {None}


@pytest.mark.parametrize(
    ("check", "verdict"),
    [
        (run("theorem-2", "prox-svrg", 3.8 / 18, rho=1 / 3), "supported"),
        (run("theorem-2", "prox-svrg", 3.9 / 18, rho=1 / 3), "inconclusive"),
        (run("theorem-2", "prox-svrg", 4.0 / 18, rho=1 / 3), "violated"),
        (run("theorem-2", "prox-svrg", float("nan"), rho=1 / 3), "inconclusive"),
        (run("theorem-7", "pl-svrg", 5.7 / 30, rho=0.2, kappa=20, n_iter=600), "supported"),
        (run("theorem-7", "pl-svrg", 6.0 / 30, rho=0.2, kappa=20, n_iter=600), "violated"),
        (
            run("theorem-2", "prox-svrg", 0.1, rho=1 / 3) | {"verdict": "inconclusive"},
            "inconclusive",
        ),
    ],
)
def test_a_run_within_the_papers_bound_can_still_break_the_certified_one(cases, check, verdict):
    found, entries = judged(cases, [check])
    assert [(c["claim"], c["verdict"]) for c in found["checks"]] == [("certified-bounds", verdict)]
    assert entries[check["claim"]]["runs"] == verdict


def test_a_diverged_run_hides_no_violation(cases):
    runs = [run("theorem-2", "prox-svrg", ratio, rho=1 / 3) for ratio in (float("nan"), 0.5)]
    assert [check["verdict"] for check in judged(cases, runs)[0]["checks"]] == ["violated"]
