"""Finds how several models differ, so that they can stand along an axis or head columns."""

from collections.abc import Sequence
from typing import NamedTuple

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import Spreading, as_model


class ModelAxis(NamedTuple):
    """A value for each model: that of the one `setting` in which they differ, or its phrase."""

    setting: str | None
    title: str
    values: Sequence[float | str]

    @property
    def labels(self) -> list[str]:
        """The values as text."""
        return [value if isinstance(value, str) else f"{value:g}" for value in self.values]


def model_axis(spreadings: Sequence[Spreading]) -> ModelAxis:
    """The axis along which these models differ. For a single model, it is its first setting."""
    models = [as_model(each) for each in spreadings]
    if len({type(model) for model in models}) == 1:
        for name, declared in models[0].axes().items():
            values = [getattr(model, name) for model in models]
            if [models[0].varied({name: value}) for value in values] == models:
                return ModelAxis(name, declared.title, values)
    return ModelAxis(None, "Model", [model.phrase for model in models])


def difference(model: Model, other: Model) -> str:
    """The numbers of `model` that `other`, of the same kind, does not share, such as "p = 0.55"."""
    names = [name for name in model.axes() if getattr(model, name) != getattr(other, name)]
    return ", ".join(map(model.setting_text, names))
