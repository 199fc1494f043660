from proxverify.study.job import run_job

run_job("optima.compile_all", snakemake.input, snakemake.output, snakemake.params, snakemake.log[0])
