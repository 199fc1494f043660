from proxverify.study.job import run_job

run_job(
    "findings.collect_findings",
    snakemake.input,
    snakemake.output,
    snakemake.params,
    snakemake.log[0],
)
