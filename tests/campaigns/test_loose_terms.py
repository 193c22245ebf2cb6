"""Groups that differ, members who do not follow, kinds of group, and the rivals of a list."""

from dataclasses import replace
from random import Random
from statistics import fmean, stdev

import pytest

import hdpso_core as hd
from hdpso_core.campaigns import reasons, rivals
from hdpso_core.campaigns.groups import kind_columns, selectors_of, very_large
from hdpso_core.campaigns.terms import checked_terms
from tests.campaigns.hurry import hurry, planned
from tests.campaigns.plain_campaign import expectation, loose_world, reached_in, with_facts
from tests.cases import expected

GROUPS = {"Desk": "abcde", "Lab": "defgh", "Choir": "ghij", "Chess": "aij", "All": "abcdefghij"}
OFFICE = replace(
    with_facts(
        hd.Hypergraph.from_hyperedges({name: [*members] for name, members in GROUPS.items()}),
        Site=[*"NNNNNNNNSS"],
        Cost=[5, 1, 1, 2, 2, 1, 9, 9, 1, 1],
    ),
    edge_attributes=[
        {"Kind": "Teams", "Type": "Team", "Own": ""},
        {"Kind": "Teams", "Type": "Team", "Own": "0.6"},
        {"Kind": "Others", "Type": "Club", "Own": "0.9"},
        {"Kind": "Others", "Type": "Club", "Own": ""},
        {"Kind": "Others", "Type": "List", "Own": ""},
    ],
)
KINDS = {"p_column": "Own", "p_for": {"Type=Club": 0.3, "All": "off"}}


@pytest.fixture(autouse=True)
def _hurried(monkeypatch):
    hurry(monkeypatch)


def test_all_the_loose_terms_together_reach_what_a_plain_simulation_does():
    terms = {"decline": 0.2, "scatter": 0.15, "follow": (0.6, 0.9), "never": "e", **KINDS}
    answer, rng, reach = planned(OFFICE, p=(0.3, 0.5), seeds="b,c,g", **terms), Random(0), []
    for _ in range(6000):
        p = rng.uniform(0.3, 0.5)
        shares = [p, p + 0.2, p - 0.1, p - 0.1, None]
        world = loose_world(OFFICE, shares, 0.15, rng.uniform(0.6, 0.9), rng)
        reach.append(len(reached_in(world, {n for n in "bcg" if rng.random() > 0.2}, "e")))
    error = stdev(reach) / len(reach) ** 0.5 + answer.standard_error
    assert answer.expected == pytest.approx(fmean(reach), abs=3 * error)
    assert (answer.audience, answer.exact) == (9, False)
    assert "All" not in {group for person in answer.people for group in person.groups}


def test_a_group_keeps_its_distance_from_the_middle_in_the_range_and_at_each_p():
    answer = planned(OFFICE, p=(0.3, 0.5), seeds="g", **KINDS)
    # Choir needs one of four at a share of 0.25 or less, which is p up to 0.35. Then Chess follows.
    # Lab needs two of five at p up to 0.2, and Desk then has three. Alone, Desk needs 0.2 too.
    assert answer.exact
    assert answer.expected == pytest.approx(0.25 * 5 + 0.75 * 1)
    assert [at.expected for at in answer.by_p[:7]] == [10, 10, 10, 5, 5, 5, 1]
    assert [at.p for at in answer.by_p] == pytest.approx([0.1 + 0.05 * n for n in range(17)])


def test_the_reference_lists_have_the_reach_that_was_worked_out_apart(shared, monkeypatch):
    monkeypatch.setattr(reasons, "_WORK", 1)
    monkeypatch.setattr(rivals, "PS", ())
    for case in expected(shared, "loose.json")[::2]:
        hypergraph = hd.load(next(shared.glob(f"*/*/{case['file']}")))
        terms = {term: case[term] for term in ("seeds", "decline", "scatter", "follow")}
        answer = planned(hypergraph, p=(case["low"], case["high"]), **terms)
        error = case["standard_error"] + answer.standard_error
        assert answer.expected == pytest.approx(case["expected"], abs=3 * error)


@pytest.mark.parametrize(
    ("terms", "most_groups"),
    [
        ({"k": 3}, "ade"),
        ({"k": 3, "p_for": {"Desk": "off"}}, "ghi"),
        ({"k": 3, "exclude": "a", "never": "d"}, "egh"),
        ({"k": 3, "quota": "Site=1"}, "adi"),
        ({"budget": 11, "cost": "Cost"}, "adeij"),
    ],
)
def test_those_in_most_groups_are_chosen_under_our_terms(terms, most_groups):
    assert planned(OFFICE, p=1, **terms).rival("most groups").seeds == tuple(most_groups)


def test_rivals_meet_the_lists_own_scenarios_and_an_own_list_obeys_only_never():
    terms = {"p": (0.4, 0.7), "decline": 0.2, "exclude": "b", "never": "c", "confirmed": "j"}
    answer = planned(OFFICE, 2, against="a,b,c,f,h", **terms)
    assert [rival.name for rival in answer.rivals] == ["most groups", "random", "own"]
    assert answer.rival("own").seeds == tuple("abfh")
    for rival in answer.rivals[::2]:
        plain = expectation(OFFICE, checked_terms(2, **terms), rival.seeds)
        assert rival.expected == pytest.approx(plain, abs=1e-5)

    loose = planned(OFFICE, p=0.5, seeds="a,d", against="d,a", follow=0.7, decline=0.1)
    assert loose.rival("own").expected == loose.expected
    assert all(at.rival_expected["own"] == at.expected for at in loose.by_p)


def test_the_random_rival_is_near_the_mean_of_all_lists():
    terms = checked_terms(1, 0.3, decline=0.1)
    random = planned(OFFICE, 1, 0.3, decline=0.1).rival("random")
    mean = fmean(expectation(OFFICE, terms, [label]) for label in OFFICE.labels)
    assert random.expected == pytest.approx(mean, abs=3 * random.standard_error)
    assert 0 < random.standard_error < 1.5


def test_a_users_column_of_kinds_comes_first_and_large_groups_are_picked_by_kind():
    assert kind_columns(OFFICE) == ["Type", "Kind"]
    assert selectors_of(OFFICE, [0, 4]) == ["Type=List", "Desk"]
    firm = hd.Hypergraph.from_hyperedges({"All": range(400), "Site": range(90), "Team": range(40)})
    assert (very_large(firm, []), very_large(firm, ["All"])) == ([0, 1], [1])
