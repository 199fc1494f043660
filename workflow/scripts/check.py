from proxverify.study.job import run_job

run_job(
    "judgement.check_scope", snakemake.input, snakemake.output, snakemake.params, snakemake.log[0]
)
