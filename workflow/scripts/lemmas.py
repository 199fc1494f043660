from proxverify.study.job import run_job

run_job(
    "audits.check_dataset_lemmas",
    snakemake.input,
    snakemake.output,
    snakemake.params,
    snakemake.log[0],
)
