from proxverify.study.job import run_job

run_job(
    "publication.run_notebook",
    snakemake.input,
    snakemake.output,
    snakemake.params,
    snakemake.log[0],
)
