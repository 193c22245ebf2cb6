"""Plans, runs and stores *studies*, each of which is a set of runs that answers one question.

Read `plan.py` first. `kinds/` has each kind of study, `runs/` makes one run, `executing/` hands
runs to threads or a cluster, and `storage/` keeps them. `standings.py` and `statistics.py` compare.
"""
