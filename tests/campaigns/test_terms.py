import inspect
import re

import pytest

import hdpso_core as hd
from hdpso_core.campaigns.feasible import allowed_list
from hdpso_core.campaigns.first_look import absences, starting_point
from hdpso_core.campaigns.people import pasted, who
from hdpso_core.campaigns.planning import checked_rules
from hdpso_core.campaigns.terms import TERMS, checked_terms
from hdpso_core.cascade.plain import PlainModel
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from tests.campaigns.plain_campaign import with_facts

CLUB = with_facts(
    Hypergraph.from_hyperedges([["a", "A", "b, c"], ["A", "d", "Year=7"]], name="club"),
    # In the order of the labels: A, Year=7, a, "b, c", d.
    Name=["Ana", "Bo", "Cy", "Di", "Di"],
    Year=[7.0, 8, "7", "8", None],
    Cost=["£1,200", 0.1, "0.2", "5", ""],
    Fee=[1, 1, -1, 1, "ten"],
    Mail=["ana@club.example", "", "Cy@club.example", "", "di@club.example"],
)


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("a", ["a"]),
        ("b, c", ["b, c"]),
        ('d, "b, c"', ["d", "b, c"]),
        ("Year=7", ["Year=7"]),
        ("YEAR = 8", ["Year=7", "b, c"]),
        ("year =7", ["A", "a"]),
        ("D,ana", ["d", "A"]),
        ("cy@CLUB.example", ["a"]),
        ("Bo\r\nb, c\n\nana@club.example\n", ["Year=7", "b, c", "A"]),
    ],
)
def test_people_are_found_by_label_name_or_column(text, labels):
    assert list(CLUB.labels_of(who(CLUB, [text], "Term"))) == labels


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"exclude": "Anna"}, "nobody in club is called “Anna”. Did you mean “Ana”?"),
        ({"exclude": "Di"}, "“Di” may be 2 people. Choose from: b, c, d."),
        ({"audience": "Yaer=7"}, "no column is called “Yaer”. Did you mean “Year”?"),
        ({"audience": "Year=9"}, "nobody has “9” under Year. Its values are: 7, 8."),
        ({"cost": "Cost"}, "The cost of Di (d) under Cost is missing."),
        ({"cost": "Fee"}, "The cost of Cy (a) under Fee is negative: “-1”."),
        ({"cost": "Fee", "exclude": "a"}, "is no number: “ten”"),
        ({"budget": 5}, "A budget needs the column"),
        ({"k": None}, "Say how many to ask"),
        ({"k": 0}, "at least 1"),
        ({"p": "0.6:0.4"}, "runs backwards"),
        ({"p": "low"}, "p is one number or a range"),
        ({"decline": 1}, "below 1"),
        ({"p": None}, "Say what share of a group sways the rest"),
        ({"follow": 0}, "(follow) must be above 0 and at most 1"),
        ({"follow": "1:0.5"}, "The range of follow runs backwards"),
        ({"scatter": float("nan")}, "(scatter) must be a number from 0 to 1"),
        ({"p_for": "e1:2"}, "must be above 0 and at most 1, or off"),
        ({"title": 7}, "(title) must be a text"),
        ({"joined": "a"}, "(joined) needs “Who went first” (went-first) too"),
        ({"went_first": "a", "joined": "d", "never": "d"}, "(never) and “Who has joined” (joined)"),
        ({"went_first": "a", "joined": "d", "include": "a"}, "(joined) and “Ask for certain”"),
        ({"never": "a", "audience": "a"}, "nobody is left to reach"),
        ({"quota": "Year"}, "such as Year=2"),
        ({"exclude": "a", "include": "a"}, "(exclude) and “Ask for certain” (include) clash: Cy"),
        (
            {"k": 1, "quota": "Year=1"},
            "(quota) and “How many to ask” (k) clash: a list with 1 from each Year needs 2",
        ),
        ({"quota": "Year=2", "exclude": "a"}, "(exclude) clash: only 1 with Year = 7 may be asked"),
        ({"seeds": "a,d", "exclude": "d"}, "(exclude) and “Judge my own list” (seeds) clash"),
        ({"seeds": "a,d", "quota": "Year=1"}, "the list needs 1 more with Year = 8"),
        (
            {"budget": 0.25, "cost": "cost", "quota": "Year=1", "exclude": "d"},
            "(budget) clash: the cheapest list with 1 from each Year costs 0.3",
        ),
    ],
)
def test_bad_terms_are_refused_by_their_cause(terms, message):
    with pytest.raises(InputError, match=re.escape(message)):
        checked_rules(CLUB, checked_terms(**{"k": 4, "p": 0.5, **terms}))


def test_costs_are_read_as_they_are_typed_and_add_up_as_decimals():
    terms = checked_terms(p=0.5, budget=0.3, cost="Cost", exclude="d", quota="Year=1")
    rules = checked_rules(CLUB, terms)
    assert (rules.costs[:4].tolist(), rules.most) == ([1200, 0.1, 0.2, 5], 2)


def test_something_spreads_at_the_starting_point():
    # Groups of ten that share three members with the next: a wave needs p of 0.3 at most.
    chain = Hypergraph.from_hyperedges([range(7 * at, 7 * at + 10) for at in range(40)])
    k, p = starting_point(chain)
    assert p == 0.25
    assert PlainModel(chain, p).spread(range(k)) == chain.node_count


def test_an_absence_is_the_spread_of_the_others():
    assert absences(CLUB, 0.6, ("a", "A", "d")) == {"a": 3, "A": 2, "d": 3}


def test_a_column_with_no_value_means_its_blanks():
    assert CLUB.labels_of(who(CLUB, ["cost="], "")) == ("d",)


def test_a_pasted_column_gives_its_people_and_the_lines_that_match_no_one_person():
    text = "Staff ID\nAna\tYear 7\nCy <cy@club.example>; Ed <ed@club.example>\nDi\nZed\n\nBo, d"
    nodes, strays = pasted(CLUB, text)
    assert CLUB.labels_of(nodes) == ("A", "a", "Year=7", "d")
    assert strays == ["ed@club.example", "Di", "Zed"]


def test_an_id_is_found_without_its_leading_zeros():
    staff = Hypergraph.from_hyperedges([["007", "012", "12"]])
    assert staff.labels_of(who(staff, ["7,12"], "")) == ("007", "12")


def test_every_declared_term_is_an_argument_in_python():
    assert set(TERMS) <= set(inspect.signature(hd.campaign).parameters)


def test_a_wave_opens_the_ranges_that_are_not_given():
    terms = checked_terms(2, went_first="a", joined="d", scatter=0)
    assert (terms.p, terms.follow, terms.scatter) == ((0.1, 0.9), (0.5, 1), 0)
    assert checked_terms(**terms.stated()) == terms


FOUR_QUOTAS = dict.fromkeys(["Class", "Street", "Tutor", "House"], 1)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_quotas_too_tight_to_settle_are_refused_by_their_columns_and_looser_ones_are_met(shared):
    pupils = hd.load(shared / "inputs/limits/four_quotas.csv")
    with pytest.raises(InputError, match=r"each Class, .* each House was found, though one may"):
        checked_rules(pupils, checked_terms(30, 0.4, quota=FOUR_QUOTAS))
    asked = allowed_list(
        checked_rules(pupils, checked_terms(32, 0.4, quota=FOUR_QUOTAS)), range(32)
    )
    for column in FOUR_QUOTAS:
        values = {pupils.node_attributes[label][column] for label in pupils.labels_of(asked)}
        assert (len(values), len(asked) <= 32) == (30, True)


@pytest.mark.parametrize("budget", [None, 1e300])
def test_huge_costs_are_added_up_like_any_others(budget):
    dear = with_facts(CLUB, Cost=[1e300, 1e300, 1, 1, 1e300], Year=[*"77788"], Site=[*"NSNSS"])
    terms = checked_terms(2, 0.5, cost="Cost", budget=budget, quota=["Year=1", "Site=1"])
    rules = checked_rules(dear, terms)
    assert rules.allows(allowed_list(rules))
    with pytest.raises(InputError, match="too large to add up"):
        checked_rules(with_facts(CLUB, Cost=[1e308] * 5), checked_terms(2, 0.5, cost="Cost"))
