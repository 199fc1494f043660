"""The two experiments illustrate the theorems, and so give no verdict."""

from proxverify.parts.protocol import Judgement, Results
from proxverify.parts.single_sample.measure import Illustrations


def judge(results: Results) -> Judgement:
    (task,) = results.of("audit", Illustrations)
    return {"checks": [], "public": {"single_sample": task.records[0]}}
