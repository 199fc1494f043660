from proxverify.study.job import run_job

run_job("runs.tune_solver", snakemake.input, snakemake.output, snakemake.params, snakemake.log[0])
