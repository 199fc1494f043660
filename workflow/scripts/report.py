from proxverify.study.job import run_job

run_job(
    "publication.write_page", snakemake.input, snakemake.output, snakemake.params, snakemake.log[0]
)
