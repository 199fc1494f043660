from proxverify.study.job import run_job

run_job(
    "findings.refuse_violations",
    snakemake.input,
    snakemake.output,
    snakemake.params,
    snakemake.log[0],
)
