from proxverify.study.job import run_job

run_job(
    "optima.find_optimum", snakemake.input, snakemake.output, snakemake.params, snakemake.log[0]
)
