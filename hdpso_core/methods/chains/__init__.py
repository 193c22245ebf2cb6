"""HDPSO+ under fixed thresholds: a search over chains of hyperedges. Read it in this order.

- `chain.py`: what a chain is, and why no other seed sets need to be looked at.
- `frontier.py`: the best chain found for each number of seeds.
- `refill.py`: choosing the next hyperedge of a chain. `tournament.py` keeps the candidates ranked.
- `ruin_and_refill.py`: one try, which drops a part of a chain and refills it.
- `seeding.py`: from chains to seeds and back. `editor.py` offers all of the above to Python.
- `search.py`: local searches made of tries, and generations made of local searches.
- `answers.py`: the best k seeds, the curve of spread against k, and the fewest seeds for a goal.
"""
