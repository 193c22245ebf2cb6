from dataclasses import replace
from math import erfc, sqrt

import numpy as np
import pytest

import hdpso_core as hd
from hdpso_core.results.race_verdict import verdict as verdict_of_race
from hdpso_core.studies.kinds import screening, sweep
from hdpso_core.studies.standings import standings, summarize
from hdpso_core.studies.statistics import holm, margin, rank_sum

RUN = hd.run(hd.load("tiny"), 2, 0.6, "hhd")


def runs(hypergraph="h", k=2, **spreads):
    return [
        replace(RUN, hypergraph=hypergraph, k=k, method=method, random_seed=seed, spread=spread)
        for method, sample in spreads.items()
        for seed, spread in enumerate(sample)
    ]


def test_four_above_four_is_two_of_seventy_orders():
    ahead, behind = rank_sum([5, 6, 7, 8], [1, 2, 3, 4]), rank_sum([1, 2, 3, 4], [5, 6, 7, 8])
    assert (ahead.p_value, ahead.a12, ahead.mark) == (pytest.approx(2 / 70), 1, "+")
    assert (behind.a12, behind.mark) == (0, "−")


def test_ties_shrink_the_variance_as_worked_by_hand():
    # Ranks 1.5, 4 and 7 for the values 1, 2 and 3. U = 4 + 7 + 7 + 7 - 10 = 15, about a mean of 8.
    # The variance is 16/12 * (9 - (6 + 24 + 24)/56), and half a unit goes to continuity.
    test = rank_sum([2, 3, 3, 3], [1, 1, 2, 2])
    assert test.p_value == pytest.approx(erfc(6.5 / sqrt(16 / 12 * (9 - 54 / 56)) / sqrt(2)))
    assert test.a12 == 15 / 16


def test_equal_constant_samples_are_level_and_unequal_ones_are_not():
    level = rank_sum([7] * 30, [7] * 30)
    assert (level.p_value, level.a12, level.mark) == (1, 0.5, "=")
    assert rank_sum([8] * 30, [7] * 30).mark == "+"


def test_holm_steps_down_and_never_falls():
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])
    assert holm([0.6, 0.7]) == [1, 1]
    assert holm([]) == []


def test_the_margin_uses_students_t():
    assert margin([1, 2, 3]) == pytest.approx(4.3027 / sqrt(3), rel=1e-4)


def test_a_deterministic_result_stands_for_a_constant_sample_of_the_same_size():
    first, second = summarize(runs(hdpso=[5, 6, 7, 8, 9], hhd=[4]), "hdpso")
    assert (first.mean, first.std, first.best, first.mark) == (7, pytest.approx(sqrt(2.5)), 9, None)
    assert (second.runs, second.std, second.mark) == (1, 0, "+")
    assert second.p_value == rank_sum([5, 6, 7, 8, 9], [4] * 5).p_value
    assert summarize(runs(np=[3], hhd=[4]), "np")[1].mark == "−"
    assert summarize(runs(np=[3], hhd=[4], random=[1, 2]), "np")[1].mark == "−"


def test_the_summaries_average_over_k_and_then_over_hypergraphs():
    study = runs("a", 1, hdpso=[4] * 5, hhd=[2]) + runs("a", 2, hdpso=[6, 6, 6, 6, 8], hhd=[4])
    study += runs("b", 1, hdpso=[1] * 5, hhd=[1]) + runs("b", 2, hdpso=[3] * 5, hhd=[3])
    ours, rival = standings(study, "hdpso")
    assert (ours.mean, ours.best) == (pytest.approx((5.2 + 2) / 2), (6 + 2) / 2)
    assert (ours.mean_rank, rival.mean_rank, rival.marks) == (1.25, 1.75, (1, 1, 0))


@pytest.mark.parametrize(
    ("spreads", "sentence"),
    [
        ({"hdpso": [5], "hhd": [9]}, "HDPSO reaches 5 of 12 nodes, 4 fewer than HHD (9)."),
        (
            {"hdpso": [8], "hdpso-full": [11], "ga": [6], "np": [6], "hhd": [2]},
            "HDPSO reaches 8 of 12 nodes, 2 more than its best baselines, GA and NP (6). "
            "HDPSO (full fitness) reaches 11.",
        ),
        (
            {"hdpso": [5], "hhd": [5], "np": [1]},
            "HDPSO reaches 5 of 12 nodes, as many as its best baseline, HHD.",
        ),
        ({"np": [5], "hhd": [5]}, "All 2 methods tie: each reaches 5 of 12 nodes."),
        (
            {"ga": [7], "np": [7], "hhd": [4]},
            "GA and NP tie for first, reaching 7 of 12 nodes: 3 more than HHD.",
        ),
    ],
)
def test_a_race_says_who_won_and_by_how_much(spreads, sentence):
    assert verdict_of_race(runs(**spreads), 12) == sentence


def test_one_proof_serves_all_who_reach_the_optimum():
    proof = replace(RUN, method="exact", spread=9, proven_optimal=True)
    assert verdict_of_race([*runs(hdpso=[9], hhd=[3]), proof], 12).endswith("proven optimal.")
    assert verdict_of_race([*runs(hdpso=[4]), proof], 12).endswith("spread of 9 is proven optimal.")


@pytest.mark.parametrize(
    ("second", "words"),
    [([2, 4, 6, 9], "cannot tell that from noise"), ([20, 21, 22, 23], "differ by more than")],
)
def test_a_sweep_tells_a_difference_from_noise(second, words):
    plan = sweep.Sweep("h", 2, 0.5, "hdpso", {}, {"tau": [1, 2]})
    cells = [
        sweep.Cell({"tau": tau}, False, runs(hdpso=s))
        for tau, s in ((1, [1, 3, 5, 7]), (2, second))
    ]
    assert words in sweep.verdict(plan, cells)


def test_a_screening_finds_a_planted_effect_and_claims_nothing_of_the_rest():
    points, rng = screening.sample_points(128, 0), np.random.default_rng(0)
    spreads = [(50 + 10 * (point["tau"] > 1.5) + rng.normal(0, 2, 2)).tolist() for point in points]
    found = screening.effects(points, spreads)
    assert [effect.parameter for effect in found if effect.real] == ["tau"]
    assert found[0].low < 10.3 < found[0].high < 12
    assert screening.noise(spreads) == pytest.approx(2, rel=0.15)
    for flat, doubt in ((rng.normal(50, 2, (128, 2)).tolist(), True), ([[7, 7]] * 128, False)):
        verdict = screening.verdict(screening.effects(points, flat), None)
        assert "no clear effect of any parameter" in verdict
        assert ("cannot rule out" in verdict) == doubt
        assert not any(effect.real for effect in screening.effects(points, flat))


def test_an_effect_that_is_not_clear_has_zero_in_its_interval():
    points = screening.sample_points(128, 0)
    noise = np.random.default_rng(1).normal(50, 9, (128, 2))
    found = screening.effects(points, noise.tolist())
    assert [(effect.real, effect.low) for effect in found] == [(False, 0)] * 5


@pytest.mark.parametrize(
    ("tried", "words"),
    [
        ([900] * 6, "Recommended: τ = 1"),
        ([900, 20] * 3, "Worth a try: τ = 1. On fresh random seeds it reaches 460.0, against 170"),
        ([160] * 6, "sampled reached 950.0, but the best of many is partly luck"),
    ],
)
def test_the_advice_of_a_screening_fits_its_fresh_runs(tried, words):
    test = rank_sum(tried, [170] * 6)
    confirmed = screening.Confirmation({"tau": 1}, 950, float(np.mean(tried)), 170, test)
    assert words in screening.verdict([screening.Effect("tau", 5, 0, 9, 0.5)], confirmed)


def test_a_map_over_k_and_p_names_its_tipping_point():
    """The optima of Davis at k = 3, 4, 5 are 4, 18, 18 at p = 0.7, and 3, 6, 7 at p = 0.8."""
    found = hd.sweep(hd.load("davis"), 1, 1, {"k": [3, 4, 5], "p": [0.7, 0.8]}, "exact")
    assert "step is from 4.0 (k = 3, p = 0.7) to 18.0 (k = 4, p = 0.7)" in found.answer


def test_a_verdict_says_when_the_runs_are_too_few_to_tell():
    answers = [
        hd.compare(hd.load("tiny"), 2, 0.6, ["hhd", "random"], runs=n).answer for n in (3, 4)
    ]
    assert ["under 4 runs" in answer for answer in answers] == [True, False]
