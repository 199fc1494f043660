"""The searches have no sampling error, and give their own verdicts."""

from proxverify.evidence.verdicts import Checks
from proxverify.parts.protocol import Judgement, Results


def judge(results: Results) -> Judgement:
    """A search uses only a data set's n, so it is listed once for each n, with no data set."""
    found = (c for audit in results.of("audit", Checks) for c in audit.records[0]["checks"])
    distinct = {(c["claim"], c["problem"], c["params"].get("n")): c for c in found}
    return {"checks": list(distinct.values())}
