"""A campaign's sentences claim what its numbers do, and no more."""

from dataclasses import replace

import pytest

from hdpso_core.campaigns.answer import Answer, AtP, CurvePoint, Ending, Learned, Rival, Shorter
from hdpso_core.campaigns.terms import FIRST_GUESSES, checked_terms
from hdpso_core.results.brief import outlook, verdict

TERMS = checked_terms(15, **FIRST_GUESSES)
SEEDS = tuple("abcdefghijklmno")


def answer(expected=208.4, rival=51.0, **others):
    plain = Answer(
        seeds=SEEDS,
        cost=15,
        audience=600,
        expected=expected,
        standard_error=2.0,
        low=20,
        high=480,
        scenarios=2048,
        exact=False,
        proven_optimal=False,
        people=(),
        distribution=(),
        by_column={},
        missed_groups=(),
        curve=(),
        rivals=(Rival("most groups", rival, 1.0, SEEDS), Rival("random", 20.0, 1.0)),
    )
    return replace(plain, **others)


def by_p(ours, theirs):
    pairs = enumerate(zip(ours, theirs, strict=True), start=2)
    return tuple(AtP(n / 10, our, {"most groups": their}) for n, (our, their) in pairs)


@pytest.mark.parametrize(
    ("expected", "rival", "said"),
    [
        (
            208.4,
            51,
            "about four times as many as the 15 in most groups: some 210 against 50, of 600.",
        ),
        (208.4, 160, "about 30% more than the 15 in most groups: some 210 against 160, of 600."),
        (208.4, 205, "about as many as the 15 in most groups: some 210 against 200, of 600."),
        (208.4, 300, "fewer than the 15 in most groups: some 210 against 300, of 600."),
        (597.2, 300, "about twice as many as the 15 in most groups: some 597 against 300, of 600."),
    ],
)
def test_the_answer_leads_with_the_comparison(expected, rival, said):
    assert verdict.headline(answer(expected, rival), TERMS) == f"Ask these 15. They reach {said}"


def test_a_shorter_list_that_does_as_well_is_said_first():
    said = verdict.headline(answer(shorter=Shorter(SEEDS[:9], 206.0)), TERMS)
    assert said.startswith("A shorter list does about as well: 9 of these 15")


def test_after_a_wave_the_gains_are_given_and_compared():
    terms = checked_terms(15, went_first="x", joined="y")
    after = answer(191, 125, joined=60, learned=Learned((0.3, 0.4), (0.6, 0.9)))
    assert verdict.headline(after, terms) == (
        "60 have joined. Ask these 15, and expect about 130 more. "
        "That is about twice as many as the 15 in most groups would add: some 65."
    )
    assert "come to rest" in outlook.what_was_learned(after)[-1]
    unexplained = replace(after, groups_explain=False)
    assert verdict.after_headline(unexplained, terms)[0].startswith("The groups do not explain")


def test_all_or_nothing_is_told_as_two_outcomes():
    (said,) = verdict.what_may_happen(
        answer(all_or_nothing=(Ending(24, 0.59), Ending(472, 0.41))), TERMS
    )
    assert "takes off and reaches some 470 (40% chance)" in said
    assert "stalls at some 24 (60%)" in said


def test_a_likely_stall_is_in_the_headline_with_what_even_odds_would_take():
    curve = (
        CurvePoint(15, 15, 208, 0.41),
        CurvePoint(18, 18, 240, 0.47),
        CurvePoint(21, 21, 280, 0.55),
    )
    found = answer(all_or_nothing=(Ending(24, 0.59), Ending(472, 0.41)), curve=curve)
    assert verdict.headline(found, TERMS).endswith("more likely than not, it stalls.")
    assert "An even chance of taking off needs about 21 asked." in verdict.after_headline(
        found, TERMS
    )


def test_it_says_where_the_list_fails_and_where_a_rival_catches_up():
    found = answer(by_p=by_p([590, 550, 120, 22, 15], [595, 90, 20, 15, 15]))
    assert outlook.where_it_fails(found, TERMS) == [
        "It reaches some 550 if 30% of a group sways the rest, and some 22 if that takes 50%.",
        "From 50% up, which is within what was guessed, it fails: "
        "little spreads beyond those asked.",
        "At 20%, the 15 in most groups would do as well or better.",
    ]


def test_if_little_spreads_it_says_what_would():
    curve = (CurvePoint(15, 15, 19), CurvePoint(20, 20, 27), CurvePoint(30, 30, 140))
    little = answer(19, 15, by_p=by_p([400, 30, 15], [50, 15, 15]), curve=curve)
    said = " ".join(outlook.if_little_spreads(little, TERMS))
    assert "some 400 if 20% of a group" in said
    assert "some 140 with 30 asked" in said
    assert outlook.if_little_spreads(answer(), TERMS) == []
