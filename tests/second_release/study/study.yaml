study: small
datasets: [rows.svm]
seeds: 2
only: [theorem-2, theorem-8, section-6, proofs]
horizon: {passes: 96, nonzeros: 0}
comparison: {passes: 9, grid_points: 9, tuning_seeds: 1, extra_seeds: 1}
