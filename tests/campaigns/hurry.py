from hdpso_core.campaigns import curve, learning, planning, reasons, rivals, search, starts
from hdpso_core.campaigns.terms import checked_terms


def hurry(monkeypatch):
    """The same campaign with a small part of its effort."""
    monkeypatch.setattr(search, "_WORK", 3e7)
    monkeypatch.setattr(starts, "_QUICK_EFFORT", 0.0001)
    monkeypatch.setattr(curve, "_WORK_A_POINT", 1e5)
    monkeypatch.setattr(curve, "_POINTS_BELOW", 2)
    monkeypatch.setattr(curve, "_POINTS_ABOVE", 2)
    monkeypatch.setattr(reasons, "_WORK", 5e6)
    monkeypatch.setattr(planning, "_WORK_OF_REPORT", 5e6)
    monkeypatch.setattr(planning, "_WORK_OF_TRIMMING", 5e6)
    monkeypatch.setattr(learning, "_MOST_BLOCKS", 128)
    monkeypatch.setattr(rivals, "_WORK_AT_A_P", 1)
    monkeypatch.setattr(rivals, "_RANDOM_LISTS", 16)
    monkeypatch.setattr(rivals, "_RANDOM_LISTS_BY_P", 2)


def planned(hypergraph, *arguments, random_seed=0, workers=1, **terms):
    """The answer alone, with no study around it."""
    rules = planning.checked_rules(hypergraph, checked_terms(*arguments, **terms))
    return planning.answer_to(rules, random_seed, workers)
