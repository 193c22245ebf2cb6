from dataclasses import replace

from hdpso_core import warming
from hdpso_core.methods.registry import METHODS


def test_set_up_runs_a_newly_registered_method_and_counts_its_steps_aloud(monkeypatch, capsys):
    ran = []

    def search(*arguments):
        ran.append(arguments)
        yield from METHODS["random"].search(*arguments)

    new = replace(METHODS["random"], name="newcomer", title="Newcomer", search=search)
    monkeypatch.setitem(METHODS, new.name, new)
    warming.main()
    lines = capsys.readouterr().out.splitlines()
    assert len(ran) == 1
    assert any(line.endswith(": Newcomer") for line in lines)
    assert f"{len(lines)} of {len(lines)}" in lines[-1]
