"""Every model. One listed here appears on every page and in every command."""

from collections.abc import Mapping
from typing import Any

from hdpso_core.cascade.models import contact, independent, threshold
from hdpso_core.cascade.models.model import Model
from hdpso_core.errors import InputError

_ALL: tuple[type[Model], ...] = (threshold.Threshold, contact.Sicp, independent.IndependentCascade)

MODELS = {model.name: model for model in _ALL}
DEFAULT_MODEL = threshold.Threshold.name

# What goes wherever p goes: a bare threshold, which stands for the paper's model, or any model.
Spreading = float | Model


def model_named(name: object) -> type[Model]:
    """The model of this name, or an error that lists the names."""
    if not isinstance(name, str) or name not in MODELS:
        raise InputError(f"No model is called “{name!s:.40}”. Choose from: {', '.join(MODELS)}.")
    return MODELS[name]


def as_model(p: Any) -> Model:
    """The model that a bare threshold, a model or a model's JSON stands for."""
    if isinstance(p, Model):
        return p
    if isinstance(p, Mapping) and "name" in p:
        settings = dict(p)
        return model_named(settings.pop("name")).configured(settings)
    return threshold.Threshold(p)


def as_p(p: Any) -> Spreading:
    """The form in which a model is kept and compared: the paper's is its bare threshold."""
    model = as_model(p)
    return model.p if isinstance(model, threshold.Threshold) and model.is_papers else model


def threshold_in(p: Spreading) -> float | None:
    """The model's setting p, if it has one."""
    return getattr(as_model(p), "p", None)
