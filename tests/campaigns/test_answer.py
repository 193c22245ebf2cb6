import json
from contextlib import nullcontext
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hdpso_core as hd
from hdpso_core.campaigns import planning, reasons, rivals, search
from hdpso_core.campaigns.answer import Answer, CurvePoint
from hdpso_core.campaigns.curve import jump_in
from hdpso_core.campaigns.planning import answer_to, checked_rules
from hdpso_core.campaigns.terms import TITLES, checked_terms
from hdpso_core.errors import InputError
from hdpso_core.methods.stop import Stop
from tests.campaigns.hurry import hurry, planned
from tests.campaigns.plain_campaign import (
    allowed_lists,
    chances,
    expectation,
    obeys,
    with_facts,
)
from tests.cases import expected, hypergraphs

DOUBT = {"p": (0.4, 0.5), "decline": 0.1}


@pytest.fixture(autouse=True)
def _hurried(monkeypatch):
    hurry(monkeypatch)


@st.composite
def mixed_terms(draw):
    hypergraph = draw(hypergraphs(most_nodes=8, most_edges=7).filter(lambda h: h.node_count > 3))

    def column(*values):
        return [draw(st.sampled_from(values)) for _ in hypergraph.labels]

    def some():
        few = st.lists(st.sampled_from(hypergraph.labels), min_size=1, max_size=2)
        return draw(few) if draw(st.integers(0, 3)) == 0 else []

    hypergraph = with_facts(
        hypergraph, Cost=column(0, 1, 2, 3, 5), Year=column(7, 8), Site=column("N", "S", "W")
    )
    k, budget = draw(st.sampled_from([(2, None), (3, None), (4, None), (None, 4), (3, 6), (4, 2)]))
    terms = checked_terms(
        k,
        draw(st.sampled_from([0.5, 0.67, (0.3, 0.6), (0.5, 1.0)])),
        budget=budget,
        cost="Cost" if budget else None,
        decline=draw(st.sampled_from([0, 0.25])),
        rounds=draw(st.sampled_from([None, None, 0, 1, 2])),
        quota=draw(st.sampled_from([{}, {}, {"Year": 1}, {"Year": 2}, {"Year": 1, "Site": 1}])),
        **{
            term: some()
            for term in ("exclude", "never", "include", "confirmed", "already", "audience")
        },
    )
    return hypergraph, terms


@pytest.mark.parametrize("way", ["every list", "annealing"])
@settings(max_examples=40)
@given(mixed_terms())
def test_a_list_obeys_mixed_terms_and_is_the_optimum_or_no_list_exists(way, case):
    hypergraph, terms = case
    lists = allowed_lists(hypergraph, terms)
    if not lists:
        with pytest.raises(InputError, match=r"clash|cannot hold") as refusal:
            checked_rules(hypergraph, terms)
        named = [term for term, title in TITLES.items() if title in str(refusal.value)]
        assert all(getattr(terms, term) for term in named)
        assert len(named) >= 2 or named in (["quota"], ["never"])
        return
    searching = patch.object(search, "best_of_all", return_value=None)
    with (
        searching if way == "annealing" else nullcontext(),
        patch.object(search, "_STAGES", (2, 2)),
        patch.object(rivals, "PS", (0.5,)),
    ):
        answer = answer_to(checked_rules(hypergraph, terms))
    assert answer.proven_optimal or way == "annealing"
    assert obeys(hypergraph, terms, answer.seeds)
    assert answer.expected == pytest.approx(expectation(hypergraph, terms, answer.seeds), abs=1e-5)
    best = max(expectation(hypergraph, terms, seeds) for seeds in lists)
    assert answer.expected == pytest.approx(best, abs=1e-5)
    for person in answer.people:
        rest = [seed for seed in answer.seeds if seed != person.label]
        lost = answer.expected - expectation(hypergraph, terms, rest)
        assert person.worth == pytest.approx(lost, abs=1e-5)
        assert lost > 1e-6 or not obeys(hypergraph, terms, rest)
        for label, reach in zip(person.substitutes, person.substitute_reach, strict=True):
            assert person.label in terms.include or obeys(hypergraph, terms, [*rest, label])
            assert reach == pytest.approx(expectation(hypergraph, terms, [*rest, label]), abs=1e-5)


def test_the_percentiles_and_the_distribution_are_the_exact_ones():
    davis, terms = hd.load("davis"), checked_terms(3, (0.5, 0.75), decline=0.2)
    answer = answer_to(checked_rules(davis, terms))
    exact = chances(davis, terms, answer.seeds)
    assert {least: chance for least, _, chance in answer.distribution if chance} == pytest.approx(
        {reach: float(chance) for reach, chance in exact.items()}
    )
    for percentile, share in ((answer.low, 0.1), (answer.high, 0.9)):
        below = sum(chance for reach, chance in exact.items() if reach < percentile)
        assert below < share <= below + exact[percentile]
    assert answer.exact
    assert answer.proven_optimal


def test_a_sampled_reach_lies_within_its_standard_error_of_the_exact_one(monkeypatch):
    firm = hd.load("firm")
    seeds = planned(firm, 10, **DOUBT).seeds
    monkeypatch.setattr(rivals, "PS", ())
    monkeypatch.setattr(planning, "_WORK_OF_REPORT", 1e8)
    exact = planned(firm, seeds=seeds, **DOUBT)
    monkeypatch.setattr(planning, "_WORK_OF_REPORT", 1)
    samples = [planned(firm, seeds=seeds, random_seed=seed, **DOUBT) for seed in range(8)]
    errors = [(sample.expected - exact.expected) / sample.standard_error for sample in samples]
    assert exact.exact
    assert 0.3 < (sum(error**2 for error in errors) / len(errors)) ** 0.5 < 2


def test_the_answer_is_the_same_with_any_number_of_workers_and_for_its_list_judged_again():
    firm = hd.load("firm")
    terms = {"k": 14, "quota": "Site=3", "exclude": "Opted out=yes", **DOUBT}
    alone, together = (planned(firm, workers=workers, **terms) for workers in (1, 3))
    assert alone == together == Answer.from_json(json.loads(json.dumps(alone.to_json())))
    judged = planned(firm, seeds=alone.seeds[::-1], **terms)
    assert (judged.expected, judged.people) == (alone.expected, alone.people)
    assert sum(part.expected for part in alone.by_column["Site"]) == pytest.approx(alone.expected)
    assert all(part.asked >= 3 for part in alone.by_column["Site"])


def test_on_the_papers_problem_it_does_as_well_as_hdpso_plus():
    firm = hd.load("firm")
    assert planned(firm, 6, 0.5).expected >= hd.run(firm, 6, 0.5, "hdpso-plus").spread


def test_planning_again_keeps_most_of_the_earlier_list(monkeypatch):
    # A hurried first list is so poor that it is rightly replaced.
    monkeypatch.setattr("hdpso_core.campaigns.search._WORK", 1.5e8)
    firm = hd.load("firm")
    first = planned(firm, 14, **DOUBT)
    terms = {"exclude": [first.people[-1].label], "random_seed": 1, **DOUBT}
    afresh, again = planned(firm, 14, **terms), planned(firm, 14, earlier=first.seeds, **terms)
    assert first.people[-1].label not in again.seeds
    assert len(set(first.seeds) & set(again.seeds)) >= 11
    assert again.expected >= 0.96 * afresh.expected


def test_a_stop_gives_an_allowed_list_with_its_reasons():
    firm, stop = hd.load("firm"), Stop()
    terms = checked_terms(9, quota="Site=3", **DOUBT)
    answer = answer_to(checked_rules(firm, terms), stop=stop, watch=lambda _: stop.set())
    assert obeys(firm, terms, answer.seeds)
    assert (len(answer.people), answer.curve) == (9, ())


def test_reasons_that_take_too_long_after_a_stop_are_left_out(monkeypatch):
    monkeypatch.setattr(planning, "_GRACE_SECONDS", -1)
    stop = Stop()
    stop.set()
    answer = answer_to(checked_rules(hd.load("firm"), checked_terms(9, **DOUBT)), stop=stop)
    assert {(person.worth, person.substitutes) for person in answer.people} == {(None, ())}
    assert (len(answer.seeds), len(answer.rivals), answer.by_p) == (9, 2, ())


def test_nobody_is_named_who_adds_nothing():
    clubs = hd.Hypergraph.from_hyperedges([[*"abcd"], [*"defg"]])
    one = planned(clubs, 4, 0.5, already="a,b")
    assert (len(one.seeds), one.unused, one.expected) == (1, 3, 7)
    nobody = planned(clubs, 4, 0.5, already="a,b,e")
    assert (nobody.seeds, nobody.expected) == ((), 7)
    own = planned(clubs, p=0.5, seeds="a,b,e,f")
    assert (len(own.seeds), len(own.shorter.seeds), own.shorter.expected) == (4, 3, 7)


def test_an_all_or_nothing_reach_has_its_two_endings():
    hall = hd.Hypergraph.from_hyperedges([range(40)])
    answer = planned(hall, p=0.05, seeds="1,2", against="3,4,5", decline=0.2)
    stall, success = answer.all_or_nothing
    assert answer.rival("own").takes_off == pytest.approx(0.8**3 + 3 * 0.8**2 * 0.2)
    assert (success.reach, success.chance) == (40, 0.64)
    assert stall.reach == pytest.approx(0.32 / 0.36)
    assert planned(hall, p=1, seeds=range(10), decline=0.2).all_or_nothing is None


def test_the_reference_lists_have_the_reach_that_was_worked_out_apart(shared):
    for case in expected(shared, "campaigns.json")[::2]:
        hypergraph = hd.load(next(shared.glob(f"*/*/{case['file']}")))
        terms = {term: case[term] for term in ("seeds", "decline", "rounds")}
        with patch.object(reasons, "_WORK", 1):
            answer = planned(hypergraph, p=(case["low"], case["high"]), **terms)
        assert answer.expected == pytest.approx(case["expected"], rel=0.03)


def test_a_jump_is_marked_only_where_the_curve_has_one():
    def jump(*reach):
        found = jump_in([CurvePoint(k, k, value) for k, value in enumerate(reach, start=1)])
        return found and (found[0].limit, found[1].limit)

    assert jump(1, 2, 4, 50, 95, 98, 99) == (3, 5)
    assert jump(10, 20, 30, 41, 50, 60) is None
