from proxverify.study.job import run_job

run_job("audits.run_audit", snakemake.input, snakemake.output, snakemake.params, snakemake.log[0])
