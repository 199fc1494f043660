from proxverify.study.job import run_job

# Not among the rule's params: another road to the same bytes must not rerun the study.
config = snakemake.config
route = {"cache": config["cache"], "mirror": config["mirror"], **config["download"]}
run_job(
    "preparation.download",
    snakemake.input,
    snakemake.output,
    {"request": snakemake.params.request | route},
    snakemake.log[0],
)
