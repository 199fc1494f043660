# What all rules share. A `localrule` stays off the cluster: compute nodes often have no network,
# and the others take less time than a queue does.

from proxverify.engine.launcher import RUN_JOB

RESULTS, REPORTS, LOGS = study.results, study.reports, f"{study.results}/logs"
launcher = this_run.launcher


wildcard_constraints:
    dataset=r"[\w.-]+",
    scope=r"[\w.-]+",
    problem=r"[\w-]+",
    experiment=r"[\w-]+",
    solver=r"[\w-]+",
    part=r"\w+",
    seed=r"\d+",


onstart:
    this_run.start()
