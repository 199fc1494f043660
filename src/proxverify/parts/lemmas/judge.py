"""The exact checks come with their verdicts. Those on minibatches are judged from the draws."""

import math
from dataclasses import replace

import numpy as np

from proxverify.evidence import verdicts
from proxverify.evidence.verdicts import INCONCLUSIVE, SUPPORTED, Check, Standard
from proxverify.parts.lemmas.measure import Audit
from proxverify.parts.lemmas.variance import Minibatches
from proxverify.parts.protocol import Judgement, Results, audited_checks
from proxverify.tolerances import NOISELESS, VARIANCE_SLACK


def judge(results: Results) -> Judgement:
    sampled = [
        check_minibatches(drawn, results.standard) | {"dataset": audit.dataset}
        for audit in results.of("audit", Audit)
        for drawn in audit.records[0]["minibatches"]
    ]
    return {"checks": [*audited_checks(results)["checks"], *sampled]}


def check_minibatches(drawn: Minibatches, standard: Standard) -> Check:
    """The draws are the replicates. A loose bound must not hide a wrong power of b."""
    sizes, errors = np.array(drawn["sizes"]), np.array(drawn["errors"])
    variance, bound = drawn["one_row_variance"], drawn["one_row_bound"]
    each = replace(standard, seeds=errors.shape[1]).shared_by(sizes.size)
    ratio = verdicts.worst_interval(map(each.interval, errors * sizes[:, None] / bound))
    outcome, power = verdicts.judge(ratio), math.nan
    if variance > NOISELESS * bound and errors.mean(axis=1).min() > 0:
        power = np.polyfit(np.log([1, *sizes]), np.log([variance, *errors.mean(axis=1)]), 1)[0]
        if outcome[0] == SUPPORTED and ratio.low > VARIANCE_SLACK * variance / bound:
            outcome = (INCONCLUSIVE, "Within the bound, but the variance does not fall as 1/b.")
    if standard.seeds == 1:
        outcome = (INCONCLUSIVE, verdicts.ONE_SEED)
    params = {"batch_sizes": drawn["sizes"], "draws": errors.shape[1], "power_of_b": float(power)}
    claim, problem = f"lemma-{drawn['lemma']}", drawn["problem"]
    return verdicts.make_check(claim, "sampled", outcome, ratio, problem=problem, params=params)
