"""Plans a campaign: whom to ask, when people may decline and nobody knows `p` exactly.

Here nodes are *people*, hyperedges are *groups*, a seed set is a *list*, and its spread is its
*reach*. Read `planning.py` first, which calls the rest in this order:

1. `terms.py` checks what the user asks for. `rules.py` applies those *terms* to a hypergraph, and
   `feasible.py` refuses terms that no list can obey.
2. `simulator.py` draws *scenarios*, each of which is one way that the campaign could turn out.
   `scenarios.py` measures a list on them. After a first wave, `learning.py` fits their settings.
3. `search.py` looks for the list with the best mean reach.
4. `reasons.py`, `rivals.py` and `curve.py` explain that list, and fill in an `answer.Answer`.

Scenarios run in *blocks* of 64, one in each *lane* (see `cascade/lanes.py`). *Work* is the number
of memberships visited. Every step is limited by work, and not by time, so that its result repeats.
"""
