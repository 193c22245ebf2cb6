from hdpso_core.campaigns import answer, curve, reasons, search, starts


def hurry(monkeypatch):
    """The same campaign with a small part of its effort."""
    monkeypatch.setattr(search, "_WORK", 3e7)
    monkeypatch.setattr(starts, "_PLAIN_EFFORT", 0.0001)
    monkeypatch.setattr(curve, "_WORK_A_POINT", 1e5)
    monkeypatch.setattr(curve, "_POINTS_BELOW", 2)
    monkeypatch.setattr(curve, "_POINTS_ABOVE", 2)
    monkeypatch.setattr(reasons, "_WORK", 5e6)
    monkeypatch.setattr(answer, "_WORK_OF_REPORT", 5e6)
