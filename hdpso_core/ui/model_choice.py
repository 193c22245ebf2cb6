"""A model of spreading as plain choices, which controls and links set. Each hypergraph has its own.

The threshold p is not among them: it is kept with the hypergraph, as k is.
"""

from collections.abc import Mapping
from typing import Any

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import DEFAULT_MODEL, MODELS
from hdpso_core.cascade.models.threshold import RulesDeclaration
from hdpso_core.parameters import Declaration
from hdpso_core.ui.keeping.open_hypergraph import OpenHypergraph


def kind_key(opened: OpenHypergraph) -> str:
    """The key of the choice that names the model."""
    return f"model.{opened.hypergraph.digest}"


def setting_key(opened: OpenHypergraph, kind: type[Model], name: str) -> str:
    """Each model keeps its own settings, so that going back to one finds them again."""
    return f"{kind_key(opened)}.{kind.name}.{name}"


def settings_of(kind: type[Model]) -> dict[str, Declaration]:
    """Those that are choices: all but p."""
    return {name: declared for name, declared in kind.declarations().items() if name != "p"}


def chosen_kind(choices: Mapping[str, Any], opened: OpenHypergraph) -> type[Model]:
    """The default, also where a model that this HDPSO lacks was kept."""
    return MODELS.get(choices.get(kind_key(opened), ""), MODELS[DEFAULT_MODEL])


def chosen_model(choices: Mapping[str, Any], opened: OpenHypergraph) -> Model:
    """Raises an `InputError` while a setting is not allowed."""
    kind, settings = chosen_kind(choices, opened), {}
    for name, declared in settings_of(kind).items():
        value = choices.get(setting_key(opened, kind, name), declared.default)
        if isinstance(declared, RulesDeclaration):
            value = [line.strip() for line in value.splitlines() if line.strip()]
        settings[name] = value
    if "p" in kind.declarations():
        settings["p"] = opened.p
    return kind.configured(settings)


def as_choices(model: Model, opened: OpenHypergraph) -> dict[str, Any]:
    """The choices from which `chosen_model` makes this model, given its p."""
    kind = type(model)
    choices = {kind_key(opened): kind.name}
    for name, declared in settings_of(kind).items():
        value = getattr(model, name)
        if isinstance(declared, RulesDeclaration):
            value = "\n".join(rule_lines(value))
        choices[setting_key(opened, kind, name)] = value
    return choices


def rule_lines(rules: Any) -> list[str]:
    """Pairs of a selector and a threshold, as they are typed."""
    return [f"{selector}:{value}" for selector, value in dict(rules).items()]
