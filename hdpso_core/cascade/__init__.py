"""How adoption spreads from seeds.

- `plain.py` is the paper's model in plain Python, and the one to read first.
- `models/` declares each model, and `measuring.py` gives a spread under any of them.
- `full.py` and `two_layer.py` are the fast cascade and fitness under fixed thresholds.
- `lanes.py` and `draws.py` run random scenarios, and `backward.py` samples them backwards.
- `trace.py` and `explain.py` give one cascade round by round, and answer questions about it.
"""
