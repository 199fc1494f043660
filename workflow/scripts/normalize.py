from proxverify.study.job import run_job

run_job(
    "preparation.normalize_source",
    snakemake.input,
    snakemake.output,
    snakemake.params,
    snakemake.log[0],
)
