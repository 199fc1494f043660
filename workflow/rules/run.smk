# One job per data set, experiment, solver and seed. The scope "generated" needs no data set.


rule tune:
    input:
        unpack(lambda w: study.problem_files(w.dataset, "section-6")),
    output:
        record=f"{RESULTS}/tuning/{{dataset}}/{{solver}}.json",
    log:
        f"{LOGS}/tune/{{dataset}}/{{solver}}.log",
    resources:
        mem_mb=study.memory("tune"),
        runtime=study.minutes("tune"),
    params:
        request=lambda w: study.tune_request(w.solver),
    script:
        "../scripts/tune.py"


rule solve:
    input:
        unpack(lambda w: study.solve_inputs(w.scope, w.experiment, w.solver)),
    output:
        record=f"{RESULTS}/runs/{{scope}}/{{experiment}}/{{solver}}/seed-{{seed}}.json",
    log:
        f"{LOGS}/solve/{{scope}}/{{experiment}}/{{solver}}/seed-{{seed}}.log",
    resources:
        mem_mb=study.memory("solve"),
        runtime=study.minutes("solve"),
    params:
        request=lambda w: study.solve_request(w.experiment, w.solver, int(w.seed)),
    script:
        "../scripts/solve.py"
