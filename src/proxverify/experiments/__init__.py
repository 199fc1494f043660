"""Run solvers as the claims prescribe and record what happens. Nothing here gives a verdict."""
