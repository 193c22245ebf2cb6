"""Working out how rows of cells are laid out.

1. `table.py` and `columns.py` profile the first rows.
2. `roles.py`, `grids.py` and `lists.py` each propose readings, which are `Candidate`s.
3. `evidence.py` scores each, by the tests in `signs.py`.
4. `choice.py` takes a clear winner, or else lists the best for the user to choose from.
"""
