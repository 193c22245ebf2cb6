import pytest
from hypothesis import given
from hypothesis import strategies as st

from hdpso_core.cascade import explain
from hdpso_core.cascade.plain import PlainModel
from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.sources.samples import SAMPLES
from tests.cases import expected, hypergraphs, public, thresholds

SCHOOL = SAMPLES["tiny"].load()


@st.composite
def traces(draw):
    hypergraph = draw(hypergraphs())
    seeds = draw(st.lists(st.integers(0, hypergraph.node_count - 1), unique=True, max_size=4))
    return trace_cascade(hypergraph, draw(thresholds), seeds)


def school(*seeds):
    return trace_cascade(SCHOOL, 0.6, SCHOOL.indices_of(seeds))


def test_the_chain_to_a_pupil_is_the_one_found_by_hand():
    chain = explain.chain_to(school("Ana", "Bo", "Eli"), SCHOOL.labels.index("Hal"))
    assert SCHOOL.labels_of(chain.nodes) == ("Ana", "Cy", "Dev", "Fay", "Gus", "Hal")
    assert [SCHOOL.edge_name(edge) for edge in chain.edges] == [
        "Band",
        "Chess",
        "Drama",
        "Garden",
        "Film",
    ]


def test_the_nearest_miss_is_the_hyperedge_that_lacks_fewest():
    trace = school("Ana", "Bo")
    assert SCHOOL.edge_name(explain.nearest_miss(trace, SCHOOL.labels.index("Fay"))) == "Drama"
    assert explain.nearest_miss(trace_cascade(SCHOOL, 1, []), 0) is None


@given(traces())
def test_a_chain_takes_one_round_a_step_from_a_seed(trace):
    model = PlainModel(trace.hypergraph, trace.p)
    rounds = model.rounds(trace.seeds.tolist())
    for node in range(trace.hypergraph.node_count):
        chain = explain.chain_to(trace, node)
        assert (chain is not None) == any(node in turned for _, turned in rounds)
        if chain:
            assert chain.nodes[-1] == node
            assert all(each in rounds[now][1] for now, each in enumerate(chain.nodes))
            for now, edge in enumerate(chain.edges):
                assert edge in rounds[now + 1][0]
                assert set(chain.nodes[now : now + 2]) <= model.members[edge]


@given(traces())
def test_a_seed_is_worth_what_is_lost_without_it(trace):
    model, seeds = PlainModel(trace.hypergraph, trace.p), set(trace.seeds.tolist())
    lost = {seed: model.spread(seeds) - model.spread(seeds - {seed}) for seed in seeds}
    assert explain.seed_worth(trace) == lost


@given(traces())
def test_no_node_adds_more_than_the_best_next_seed(trace):
    model, seeds = PlainModel(trace.hypergraph, trace.p), trace.seeds.tolist()
    gains = [
        model.spread([*seeds, node]) - trace.spread for node in range(trace.hypergraph.node_count)
    ]
    best = explain.best_next_seed(trace)
    if best is None:
        assert max(gains) == 0
    else:
        assert (best.gain, best.proven) == (max(gains), True)
        assert gains[best.node] == best.gain


@given(traces())
def test_hyperedges_one_short_are_those_that_one_member_would_fire_to_some_effect(trace):
    model = PlainModel(trace.hypergraph, trace.p)
    active = set().union(*(turned for _, turned in model.rounds(trace.seeds.tolist())))
    short = {
        edge
        for edge, members in enumerate(model.members)
        if len(members - active) > 1 and edge in model.fired_by(active | {min(members - active)})
    }
    assert set(explain.one_short(trace).tolist()) == short


@given(traces())
def test_spread_by_p_is_the_plain_cascade_at_every_p(trace):
    curve = explain.spread_by_p(trace, steps=10)
    assert set(curve) == {step / 10 for step in range(1, 11)} | {trace.p}
    assert curve == {p: PlainModel(trace.hypergraph, p).spread(trace.seeds.tolist()) for p in curve}


def test_a_question_that_runs_out_of_effort_says_so():
    trace = school("Ana", "Gus")
    assert len(explain.seed_worth(trace, effort=0)) == 1
    assert not explain.best_next_seed(trace, effort=0).proven


@pytest.mark.parametrize("case", range(2))
def test_the_longest_chain_of_a_best_known_cascade_has_all_its_rounds(shared, case):
    known = expected(shared, "best-known.json")[case]
    hypergraph = public(shared, known["file"])
    trace = trace_cascade(hypergraph, known["p"], hypergraph.indices_of(known["seeds"]))
    chain = explain.chain_to(trace, int(trace.node_round.argmax()))
    assert len(chain.nodes) == len(known["active_by_round"])
