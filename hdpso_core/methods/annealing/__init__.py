"""Simulated annealing of a seed set on many scenarios, for HDPSO+ and for campaigns."""
