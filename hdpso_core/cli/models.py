"""The flags that choose a model of spreading. They follow from the models' declarations."""

import argparse

from hdpso_core.cascade.models.registry import DEFAULT_MODEL, MODELS, Spreading, as_p
from hdpso_core.cascade.models.threshold import RulesDeclaration
from hdpso_core.errors import InputError
from hdpso_core.results.repeating import flag
from hdpso_core.studies.axes import parse_axis


def _settings() -> list[str]:
    """Those of all models but p, which each command declares in its own way."""
    names = (name for model in MODELS.values() for name in model.declarations())
    return [name for name in dict.fromkeys(names) if name != "p"]


def add_model_options(parser: argparse.ArgumentParser) -> None:
    """Add `--model`, and a flag for each setting of any model."""
    add = parser.add_argument_group("how it spreads (by default, as in the paper)").add_argument
    titles = ", ".join(f"{name} ({model.title})" for name, model in MODELS.items())
    add("--model", choices=MODELS, default=DEFAULT_MODEL, metavar="MODEL", help=titles)
    for name in _settings():
        owners = {
            model.name: declared
            for model in MODELS.values()
            if (declared := model.declarations().get(name))
        }
        declared = next(iter(owners.values()))
        defaults = ", ".join(f"{model} {each.default}".strip() for model, each in owners.items())
        about = f"{declared.help} It is {declared.allowed} ({defaults})."
        if isinstance(declared, RulesDeclaration):
            add(flag(name), action="append", metavar="RULE", help=about)
        else:
            add(flag(name), type=type(declared.default), help=about)


def model_from(args: argparse.Namespace, p: float | None) -> Spreading:
    """The model that the flags describe, with this threshold."""
    model = MODELS[args.model]
    given = {"p": p, **{name: getattr(args, name) for name in _settings()}}
    settings = {name: value for name, value in given.items() if value is not None}
    declared = model.declarations()
    if stray := [name for name in settings if name not in declared]:
        raise InputError(
            f"{flag(stray[0])} is no setting of the model {model.name}. "
            f"It has: {', '.join(map(flag, declared))}. --model chooses another."
        )
    if "p" in declared and p is None:
        raise InputError("-p is required: the share of a hyperedge that fires it, such as 0.5.")
    return as_p(model.configured(settings))


def models_from(args: argparse.Namespace) -> list[Spreading]:
    """One model for each threshold, where `-p` may be a list or a range."""
    if args.p is None:
        return [model_from(args, None)]
    thresholds = (p for text in args.p.split(",") for p in parse_axis("hdpso", "p", text))
    return [model_from(args, p) for p in thresholds]
