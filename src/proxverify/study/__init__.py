"""A study as files and jobs. The rules only wire these together; nothing here imports Snakemake."""
