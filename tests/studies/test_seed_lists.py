from dataclasses import replace

import pytest

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.results.overviews import seeds_table
from hdpso_core.studies.seed_lists import as_typed, seeds_in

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
    assert seeds_in(as_typed(seeds), HYPERGRAPH) == seeds


@pytest.mark.parametrize(("text", "named"), [("1, Zed Zee", "Zed Zee"), ("1 2 33", "33")])
def test_an_unknown_label_is_named(text, named):
    with pytest.raises(InputError, match=f"No node is labelled “{named}”"):
        seeds_in(text, HYPERGRAPH)


@pytest.mark.parametrize("attributes", [{}, {"1": {"name": "Bo"}, "2": {"name": "Di, Jr"}}])
def test_a_downloaded_list_reads_back_with_or_without_names(attributes):
    labels = (*AWKWARD, "two\nlines", " padded ", "'=x", '6" nail', '7" nail')
    hypergraph = replace(Hypergraph.from_hyperedges([labels]), node_attributes=attributes)
    text = seeds_table(labels, hypergraph).to_csv().decode("utf-8-sig")
    assert seeds_in(text, hypergraph) == labels


def test_a_name_stands_for_its_label_but_a_label_wins():
    named = replace(HYPERGRAPH, node_attributes={"1": {"name": "Cy Young"}, "2": {"name": "Ana"}})
    assert seeds_in("Cy Young, Ana", named) == ("1", "Ana")


def test_the_flag_parts_at_commas_even_where_the_whole_is_a_label():
    pairs = Hypergraph.from_hyperedges([["1", "2", "1,2"]])
    assert seeds_in("1,2", pairs, commas_first=True) == ("1", "2")
    assert seeds_in('"1,2"', pairs, commas_first=True) == seeds_in("1,2", pairs) == ("1,2",)
