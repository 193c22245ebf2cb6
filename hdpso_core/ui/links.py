"""Links that a teacher can hand out."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import DEFAULT_MODEL, MODELS, as_model, model_named
from hdpso_core.cascade.models.threshold import RulesDeclaration
from hdpso_core.errors import InputError
from hdpso_core.methods.contract import Problem
from hdpso_core.sources.samples import SAMPLES, Sample
from hdpso_core.ui.model_choice import rule_lines
from hdpso_core.ui.workspace import Workspace

# The choice of the scenario that Cascade plays. It counts from 0, and in a link from 1.
SCENARIO = "cascade_scenario"
_MOST_SCENARIOS = 10**9
_SHOWN = "what the link shows"


def show_link(query: Mapping[str, object]) -> None:
    """This page's address with the query, ready to copy. A list of values repeats its name."""
    address = f"{st.context.url or ''}?{urlencode(query, doseq=True)}"
    st.code(address, language=None, wrap_lines=True)


def query_of(space: Workspace, seeds: tuple[str, ...], scenario: int = 0) -> dict[str, Any]:
    """What a link needs to show the current sample with its k and model, and these seeds."""
    query: dict[str, Any] = {"sample": space.current, "k": space.k}
    if isinstance(space.spreading, Model):
        query["model"] = space.spreading.name
    for name, value in as_model(space.spreading).changed().items():
        query[name] = rule_lines(value) if isinstance(value, Mapping) else value
    if scenario:
        query["scenario"] = scenario + 1
    return query | {"seeds": seeds}


def follow_link(space: Workspace) -> None:
    """Takes `?sample=davis&k=4&p=0.7&seeds=A&seeds=B`, once a tab, and whole or not at all.

    It may name a `model` and its settings. What it leaves out is the sample's own, or the
    default, so that a link shows everyone the same.
    """
    link = st.query_params
    if _SHOWN in st.session_state:
        return
    st.session_state[_SHOWN] = None
    if _names().isdisjoint(link):
        return
    name = link.get("sample", next(iter(SAMPLES)))
    if name not in SAMPLES:
        raise InputError(f"The link asks for the sample “{name}”. There are: {', '.join(SAMPLES)}.")
    opened = space.open_hypergraphs[name]
    k = _linked_value("k", int) if "k" in link else SAMPLES[name].k
    problem = Problem(opened.hypergraph, k, _linked_model(SAMPLES[name]))
    seeds = opened.hypergraph.labels_of(opened.hypergraph.indices_of(link.get_all("seeds")))
    scenario = _linked_value("scenario", int) if "scenario" in link else 1
    if not 1 <= scenario <= _MOST_SCENARIOS:
        raise InputError(f"The link's scenario must be from 1 to {_MOST_SCENARIOS:,}.")
    space.choices[SCENARIO] = scenario - 1
    space.current, opened.k, opened.seeds = name, problem.k, seeds or None
    space.spreading = problem.model
    st.session_state[_SHOWN] = _shown(space)


def drop_outdated_link(space: Workspace) -> None:
    """Takes a link out of the address once the user has changed what it set.

    Left in the address, it would undo the user's changes at the next reload.
    """
    if st.session_state.get(_SHOWN) not in (None, _shown(space)):
        st.session_state[_SHOWN] = None
        link, names = st.query_params, _names()
        if not names.isdisjoint(link):
            link.from_dict({name: link.get_all(name) for name in link if name not in names})


def _setting_names() -> set[str]:
    return {name for model in MODELS.values() for name in model.declarations()}


def _names() -> set[str]:
    return {"sample", "k", "seeds", "model", "scenario", *_setting_names()}


def _linked_model(sample: Sample) -> Model:
    link = st.query_params
    kind = model_named(link.get("model", DEFAULT_MODEL))
    declarations = kind.declarations()
    settings: dict[str, Any] = {"p": sample.p} if "p" in declarations else {}
    for name in sorted(_setting_names().intersection(link)):
        declared = declarations.get(name)
        if declared is None or isinstance(declared, RulesDeclaration):
            settings[name] = link.get_all(name)  # One that the model lacks is refused by name.
        else:
            settings[name] = _linked_value(name, type(declared.default))
    return kind.configured(settings)


def _linked_value(name: str, kind: type) -> Any:
    try:
        return kind(st.query_params[name])
    except ValueError:
        wanted = "a whole number" if kind is int else "a number"
        raise InputError(f"The link's {name} must be {wanted}.") from None


def _shown(space: Workspace) -> tuple[object, ...]:
    seeds, scenario = space.opened.seeds, space.choices.get(SCENARIO, 0)
    return space.current, space.k, space.p, space.model, seeds, scenario
