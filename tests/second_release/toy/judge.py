from proxverify.evidence import verdicts
from proxverify.parts.toy.measure import Draws


def judge(results):
    (series,) = results.of("solve", Draws)
    ratio = results.standard.interval([record["mean"] for record in series.records])
    return {"checks": [verdicts.make_check("toy", "sampled", verdicts.judge(ratio), ratio)]}
