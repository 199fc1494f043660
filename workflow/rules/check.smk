# From measurements to verdicts.


rule check:
    input:
        unpack(lambda w: study.check_inputs(w.scope)),
    output:
        record=f"{RESULTS}/checks/{{scope}}.json",
    log:
        f"{LOGS}/check/{{scope}}.log",
    resources:
        mem_mb=study.memory("check"),
        runtime=study.minutes("check"),
    params:
        request=study.check_request(),
    script:
        "../scripts/check.py"


rule lemmas:
    input:
        unpack(lambda w: study.problem_files(w.dataset, "lemmas")),
    output:
        record=f"{RESULTS}/lemmas/{{dataset}}.json",
    log:
        f"{LOGS}/lemmas/{{dataset}}.log",
    resources:
        mem_mb=study.memory("lemmas"),
        runtime=study.minutes("lemmas"),
    params:
        request=study.request("lemmas"),
    script:
        "../scripts/lemmas.py"


rule audit:
    input:
        compiled=rules.compile.output.record,
    output:
        record=f"{RESULTS}/audits/{{audit}}.json",
    log:
        f"{LOGS}/audit/{{audit}}.log",
    resources:
        mem_mb=study.memory("audit"),
        runtime=study.minutes("audit"),
    params:
        request=lambda w: study.audit_request(w.audit),
    script:
        "../scripts/audit.py"


rule verdicts:
    input:
        **study.verdict_inputs(),
    output:
        record=f"{RESULTS}/findings.json",
        verdicts=report(f"{REPORTS}/verdicts.json", category="Report"),
    log:
        f"{LOGS}/verdicts.log",
    params:
        request=study.verdicts_request(),
    script:
        "../scripts/verdicts.py"


rule strict:
    input:
        verdicts=rules.verdicts.output.verdicts,
        # A failure must still leave the report to read.
        report=f"{REPORTS}/index.html",
    output:
        record=f"{RESULTS}/strict.json",
    log:
        f"{LOGS}/strict.log",
    retries: 0
    script:
        "../scripts/strict.py"
