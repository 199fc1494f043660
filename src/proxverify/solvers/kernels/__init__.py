"""Compiled inner loops. Each takes steps x ← prox(x − ηv) with

    v = (1/b)·Σ_{i∈I} w_i·(φ′_i(x) − slopes_i)·z_i + g

and, if a second set J is sampled, renews slopes_j and g at the old x. That is ProxSGD when slopes
and g are 0, ProxSVRG when they come from the snapshot, and ProxSAGA with J. All give the same
iterates up to rounding; they differ in what a step costs.
"""
