"""The ways to choose seeds.

`contract.py` says what a method is, and `registry.py` lists them all. To learn HDPSO, read
`paper.py`. Its fast version is `hdpso.py`, with `starts.py`, `swarm.py` and `fitness.py`.
`hdpso_plus.py` leads to this project's own searches.
"""
