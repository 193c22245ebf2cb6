"""What holds for the kernels of every model, and what each model's settings mean."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hdpso_core as hd
from hdpso_core.cascade.backward import draw_samples
from hdpso_core.cascade.estimating import Coverage
from hdpso_core.cascade.explain import chain_to
from hdpso_core.cascade.luck import Luck
from hdpso_core.cascade.measuring import Measurer, measure
from hdpso_core.cascade.models.registry import as_model
from hdpso_core.cascade.trace import NEVER, trace_cascade
from tests.cascade.exact import exact_chances
from tests.cases import MODEL_CASES, expected, hypergraphs, public, thresholds

build = hd.Hypergraph.from_hyperedges
every_model = pytest.mark.parametrize("model", MODEL_CASES.values(), ids=MODEL_CASES)
# With a repeated hyperedge, and a node in none.
SMALL = build([[0, 1, 2], [1, 2, 3, 4], [3, 4], [3, 4]], nodes=range(6))
NO_HALT = np.zeros(1, dtype=np.uint8)
picks = st.lists(st.integers(0, 13), max_size=4)


def indices(*nodes):
    return np.array(nodes, dtype=np.int32)


def seeds_in(hypergraph, picked):
    return indices(*dict.fromkeys(node % hypergraph.node_count for node in picked))


@every_model
@pytest.mark.parametrize("seeds", [(0,), (1, 5), (0, 1)])  # The last share a hyperedge.
def test_the_kernels_give_the_exact_chances_of_the_plain_version(model, seeds):
    wanted = exact_chances(SMALL, model, seeds)
    found = model.simulator(SMALL).chances(indices(*seeds), range(1000))
    assert found == pytest.approx(wanted, abs=0.01)
    spread, error, _ = measure(SMALL, model, indices(*seeds))
    assert spread == pytest.approx(wanted.sum(), abs=4 * (error or 1e-9))
    assert (error is None) == (not model.random)


@pytest.mark.parametrize("name", [name for name, each in MODEL_CASES.items() if each.submodular])
@pytest.mark.parametrize("seeds", [(0,), (1, 5), (0, 3)])
def test_backward_samples_estimate_the_exact_spread(name, seeds):
    model = MODEL_CASES[name]
    samples = draw_samples(SMALL, model, 3_000_000, np.random.default_rng(1), NO_HALT)
    wanted = exact_chances(SMALL, model, seeds).sum()
    assert Coverage(samples).spread(indices(*seeds)) == pytest.approx(wanted, abs=0.12)


@pytest.mark.parametrize("model", [hd.IndependentCascade(0.6, 0.6), hd.Sicp(0.3, 12)])
def test_samples_that_trust_a_hub_are_many_and_right_for_seeds_that_hold_it(model):
    graph = hd.generate("sf", 1500, 1500, random_seed=3)
    plain, trusting = (
        draw_samples(graph, model, 400_000, np.random.default_rng(1), NO_HALT, trust)
        for trust in (False, True)
    )
    assert len(trusting.start) > 5 * len(plain.start)
    seeds = indices(np.diff(trusting.node_start).argmax())
    wanted = measure(graph, model, seeds).spread
    assert Coverage(trusting).spread(seeds) == pytest.approx(wanted, rel=0.08)


@given(hypergraphs(), thresholds, st.sampled_from([0, 0.3, 0.5, 1]), picks, st.booleans())
def test_without_chance_the_kernels_follow_the_plain_version(hypergraph, p, share, picked, off):
    model = hd.Threshold(p, node_share=share, p_for={"e1": "off" if off else 0.2})
    seeds = seeds_in(hypergraph, picked)
    wanted = model.plain(hypergraph, set(seeds.tolist()), Luck())
    assert (
        set(np.flatnonzero(trace_cascade(hypergraph, model, seeds).node_round != NEVER)) == wanted
    )
    assert set(np.flatnonzero(model.simulator(hypergraph).chances(seeds, range(1)))) == wanted
    assert measure(hypergraph, model, seeds).spread == len(wanted)


@every_model
@settings(max_examples=8)
@given(hypergraphs(), picks)
def test_a_trace_follows_the_scenarios_that_are_measured(model, hypergraph, picked):
    hypergraph = build([*hypergraph.hyperedges(), ["0"]], nodes=hypergraph.labels)
    seeds = seeds_in(hypergraph, picked)
    traces = [trace_cascade(hypergraph, model, seeds, scenario) for scenario in range(64, 128)]
    times = sum(trace.node_round != NEVER for trace in traces)
    assert model.simulator(hypergraph).chances(seeds, range(1, 2)) * 64 == pytest.approx(times)
    for trace in traces[:4]:
        for node in np.flatnonzero(trace.node_round > 0):
            members = hypergraph.members(trace.node_cause[node])
            earlier = (trace.node_round[members] != NEVER) & (
                trace.node_round[members] < trace.node_round[node]
            )
            assert node in members
            assert earlier.sum() >= trace.need[trace.node_cause[node]]


@every_model
def test_equal_seed_sets_get_equal_spreads_whatever_the_order_of_seeds_and_lines(model):
    novel = hd.load("les-miserables")
    named = {f"e{place + 1}": edge for place, edge in enumerate(novel.hyperedges())}
    forwards, backwards = build(named), build(dict(reversed(named.items())))
    seeds = np.argsort(-novel.hyperdegrees)[:6].astype(np.int32)
    along = Measurer(forwards, model).along(seeds)
    assert along == [measure(backwards, model, seeds[:k][::-1].copy()) for k in range(1, 7)]
    assert along[-1].spread > 6


@every_model
def test_a_model_comes_back_from_its_json_and_its_repr(model):
    assert as_model(model.to_json()) == model
    assert eval(repr(model), {type(model).__name__: type(model)}) == model
    assert model not in model.nearby()
    assert len(model.nearby()) >= 2 or not model.axes()


def test_scenarios_are_added_until_the_error_is_small():
    star = build([range(400)])
    found = measure(star, hd.IndependentCascade(fire=0.5, follow=1), indices(0))
    assert found.scenarios == 16_384  # The spread is 1 or 400, and 8,192 would leave 1.1%.
    assert found.standard_error == pytest.approx(199.5 / 128, rel=0.01)
    assert found.spread == pytest.approx(200.5, abs=4 * found.standard_error)


@pytest.mark.parametrize(("size", "p"), [(25, 0.28), (70_000, 0.3), (10, 1e-9), (3, 1)])
def test_the_engine_needs_the_ceiling_of_the_decimal_as_typed(size, p):
    one, model = build([range(size)]), hd.Threshold(p, node_share=1)
    need = int(hd.Threshold(p).needs(one)[0])
    spreads = [measure(one, model, np.arange(n, dtype=np.int32)).spread for n in (need - 1, need)]
    assert spreads == [need - 1, size]


TYPED = replace(
    build({name: list("ABCD") for name in ("a", "b", "x=y", "d:e")}),
    edge_attributes=[
        {"Type": "Team", "Own": "25%"},
        {"Type": "Team", "Own": ""},
        {"Type": "List", "Own": "0,75"},
        {"Own": "off"},
    ],
)


@pytest.mark.parametrize(
    ("given", "needs"),
    [
        ({"p_column": "Own"}, [1, 2, 3, 5]),
        ({"p_for": {"Type=Team": 1}}, [4, 4, 2, 2]),
        ({"p_for": ["type=team:1", "b:off", "d:e:0.25", "x=y:0.75"]}, [4, 5, 3, 1]),
        ({"p_for": ["a:0.25", "Type=Team:1", "a:0.75"]}, [3, 4, 2, 2]),
        ({"p_column": "Own", "p_for": {"Type=": 1}}, [1, 2, 3, 4]),
    ],
)
def test_a_hyperedge_takes_its_own_threshold_from_the_last_match(given, needs):
    assert hd.Threshold(0.5, **given).needs(TYPED).tolist() == needs


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"p_column": "Size"}, "Type, Own"),
        ({"p_column": "Type"}, "The Type of “a” must be above 0"),
        ({"p_for": {"Type=Club": 0.3}}, "Team, List"),
        ({"p_for": {"Kind=Club": 0.3}}, "the column “Kind”"),
        ({"p_for": {"z": 0.3}}, "is called “z”"),
        ({"p_for": {"a": 1.5}}, "at most 1, or off"),
        ({"p_for": "a"}, "no rule"),
        ({"scatter": -0.1}, "scatter"),
        ({"follow": "most"}, "follow"),
    ],
)
def test_a_bad_setting_is_refused_with_its_cause(given, cause):
    with pytest.raises(hd.InputError, match=cause):
        hd.spread(TYPED, ["A"], hd.Threshold(0.5, **given))


def test_of_equal_hyperedges_the_one_that_needs_least_counts():
    model = hd.Threshold(1, p_for={"x=y": 0.25})
    assert hd.spread(TYPED, ["A"], model).two_layer == 4
    assert hd.run(TYPED, 1, model, "hdpso", particles=2, generations=1).fitness == 4


def test_repeated_hyperedges_each_win_a_node():
    twice = build([["A", "B"], ["A", "B"], ["B", "C"]])
    assert hd.spread(twice, ["A"], hd.Threshold(0.5, node_share=0.6)).active == ("A", "B", "C")


def test_contacts_that_would_not_fit_in_memory_are_refused():
    with pytest.raises(hd.InputError, match="Lower beta or the steps"):
        hd.spread(build([range(20_000)]), ["0"], hd.Sicp())


def test_the_baselines_reach_their_published_spreads_under_sicp(shared):
    with (shared / "expected/published-sicp.csv").open() as file:
        row = next(row for row in csv.DictReader(file) if row["k"] == "25")
    for method in ("hhd", "np", "hsdp", "hadp"):
        run = hd.run(public(shared, row["file"]), 25, hd.Sicp(), method)
        assert run.spread == pytest.approx(float(row[method]), abs=3), method


def test_the_reference_seeds_give_their_spreads(shared):
    for case in expected(shared, "sicp.json"):
        found = hd.spread(public(shared, case["file"]), case["seeds"], hd.Sicp())
        assert found.spread == pytest.approx(case["spread"], abs=2), case["file"]
    for case in expected(shared, "node-share.json"):
        hypergraph = public(shared, case["file"])
        model = hd.Threshold(case["p"], node_share=case["node_share"])
        assert hd.spread(hypergraph, case["seeds"], model).spread == hypergraph.node_count


def test_a_chain_names_the_seed_whose_try_fired_the_hyperedge():
    trio, model = build([[0, 1, 2]]), hd.IndependentCascade(fire=0.5, follow=1)
    firsts = set()
    for scenario in range(32):
        if chain := chain_to(trace_cascade(trio, model, [0, 1], scenario), 2):
            firsts.add(chain.nodes[0])
            assert trace_cascade(trio, model, chain.nodes[:1], scenario).spread == 3
    assert firsts == {0, 1}
