"""Objectives F = f + h: losses, proximal operators and certificates of the optimum."""
