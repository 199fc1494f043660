"""The lemmas hold, and their checks can fail."""

from dataclasses import replace

import numpy as np
import pytest

import proxverify as pv
from proxverify.evidence.verdicts import Standard
from proxverify.instances import generated
from proxverify.parts.lemmas.judge import check_minibatches
from proxverify.parts.lemmas.measure import audit_instance
from proxverify.solvers.sampling import Sampler


def violated_lemmas(instance):
    checks = audit_instance(instance)["checks"]
    return {int(c["claim"][-1]) for c in checks if c["verdict"] != "supported"}


def test_lemmas_hold_and_fail_with_a_wrong_constant_or_operator():
    instance = generated.nnpca(216)
    assert violated_lemmas(instance) == set()

    understated = pv.nnpca(instance.problem.rows)
    understated.smoothness = 0.2
    assert violated_lemmas(replace(instance, problem=understated)) >= {3, 4, 6}

    class Overshooting(pv.L1):
        def prox(self, x, step):
            return super().prox(x, 3 * step)

    wrong = pv.Problem(instance.problem.rows, pv.NEGATIVE_SQUARE, Overshooting(0.05))
    assert violated_lemmas(replace(instance, problem=wrong)) >= {1, 2, 5}


def minibatch_checks(seeds=5):
    drawn = audit_instance(generated.nnpca(1728))["minibatches"]
    return [check_minibatches(found, Standard(seeds, 0.01)) for found in drawn]


def test_the_variance_of_a_minibatch_falls_as_one_over_b():
    checks = minibatch_checks()
    assert [(c["claim"], c["verdict"]) for c in checks] == [
        ("lemma-3", "supported"),
        ("lemma-4", "supported"),
    ]
    assert [c["params"]["power_of_b"] for c in checks] == pytest.approx([-1, -1], abs=0.06)
    assert {check["verdict"] for check in minibatch_checks(seeds=1)} == {"inconclusive"}


@pytest.mark.parametrize(("copies", "verdict"), [(3, "inconclusive"), (144, "violated")])
def test_minibatches_of_repeated_rows_are_caught(monkeypatch, copies, verdict):
    take = Sampler.take

    def repeating(self, most_steps):
        rows = take(self, most_steps)
        return np.repeat(rows, copies)[: rows.size]

    monkeypatch.setattr(Sampler, "take", repeating)
    assert {check["verdict"] for check in minibatch_checks()} == {verdict}
