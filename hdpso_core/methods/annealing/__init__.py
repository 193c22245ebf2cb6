"""Simulated annealing of a seed set on many scenarios, for HDPSO+ and for campaigns.

`moves.py` holds the seed set and proposes nodes to add. `steps.py` is one step of annealing.
`search.py` is HDPSO+'s schedule of such steps.
"""
