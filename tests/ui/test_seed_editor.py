import pytest

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.ui.cascade.seed_editor import _as_typed, seeds_in

AWKWARD = ["1", "2", "10", "Ana", "Ana Bo", "Bo", "Lee, Kim", 'say "hi"', "a;b", "=1+1", "-3", "é"]
HYPERGRAPH = Hypergraph.from_hyperedges([AWKWARD])


@pytest.mark.parametrize(
    ("text", "seeds"),
    [
        ("", ()),
        ("1,2, 10,", ("1", "2", "10")),
        (" 10 2\t1\r\n\r\n2", ("10", "2", "1")),
        ("Ana; Bo", ("Ana", "Bo")),
        ("Ana Bo", ("Ana Bo",)),
        ("Lee, Kim\na;b", ("Lee, Kim", "a;b")),
        ('"Lee, Kim", Ana Bo', ("Lee, Kim", "Ana Bo")),
        ("'=1+1, -3, e\u0301", ("=1+1", "-3", "é")),
    ],
)
def test_seeds_are_read_however_they_are_parted(text, seeds):
    assert seeds_in(text, HYPERGRAPH) == seeds


@pytest.mark.parametrize("first", range(len(AWKWARD)))
def test_the_text_that_the_box_starts_with_reads_back_as_the_same_seeds(first):
    seeds = (*AWKWARD[first:], *AWKWARD[:first])
    assert seeds_in(", ".join(map(_as_typed, seeds)), HYPERGRAPH) == seeds


@pytest.mark.parametrize(("text", "named"), [("1, Zed Zee", "Zed Zee"), ("1 2 33", "33")])
def test_an_unknown_label_is_named(text, named):
    with pytest.raises(InputError, match=f"No node is labelled “{named}”"):
        seeds_in(text, HYPERGRAPH)
