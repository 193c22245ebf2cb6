"""HDPSO+ where spreads are estimated from samples: what its searches share, and greedy cover."""
