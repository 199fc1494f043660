# The default study. docs/configuration.md explains these keys, and those that the parts declare.
study: default
datasets: [digits, digits-centered]
seeds: 5
only: []
strict: false
confidence: 0.95
extra_claims: null
extra_notebooks: []

label_column: null
files: {}
mirror: null
cache: downloads
catalogue: {}
download: {timeout: 30, retries: 3, strict_certificates: true}

optimum: {starts: 50}
horizon: {passes: 48, nonzeros: 100000000}
pl: {stages: 4, kappa_factor: 2}
theorems: {}
