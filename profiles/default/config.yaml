# Snakemake applies this to every run. By default it weighs all ready jobs each time one ends,
# which with hundreds of short jobs takes a fifth of two cores.
scheduler: greedy
scheduler-subsample: 48
