from proxverify.study.job import run_job

run_job("runs.solve", snakemake.input, snakemake.output, snakemake.params, snakemake.log[0])
