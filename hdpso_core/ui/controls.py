"""Controls whose values live in the workspace, and the controls of declared parameters."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any

import streamlit as st

from hdpso_core.methods.hdpso import HdpsoParameters
from hdpso_core.methods.registry import METHODS, applicable
from hdpso_core.parameters import Declaration, Value, Values
from hdpso_core.studies.runs.run import RANDOM_SEED, TIME_LIMIT
from hdpso_core.ui.workspace import workspace

MAIN_PARAMETERS = ("omega", "c1", "c2", "tau", "pl")
_WIDEST_SLIDER = 4  # A parameter that can be larger gets a number field.
_SLIDER_STEP = 0.01
# The paper's baselines are weak where one contact is enough, and alone would flatter HDPSO.
_SUBMODULAR_BASELINES = ("greedy", "hsdp", "hadp")
_serials = count(1)


@dataclass
class _Widget:
    """What the browser shows. Streamlit forgets that in `switch_page`, and the browser does not."""

    key: str
    shown: Any


def bound(key: str, value: Any, keep: Callable[[Any], None], /, **start: Any) -> dict[str, Any]:
    """A widget's arguments, such that it shows `value` and hands each change to `keep`.

    The value lives outside the widget, so a change of page keeps it, and code may set it any time.
    The widget is then replaced by one with a new key: a busy browser can miss a value that is sent
    to a widget, and would report the old one as the user's choice. Pass `start` for a widget that
    takes its first value as `index` or `default`, and not as `value`.
    """
    widgets = st.session_state.setdefault("widgets", {})
    widget = widgets.setdefault(key, _Widget(key, value))
    if widget.shown != value or st.session_state.get(widget.key, value) != value:
        widget = widgets[key] = _Widget(f"{key}~{next(_serials)}", value)

    def changed() -> None:
        # A poll that was under way revives a widget that has gone, and that counts as a change.
        now = st.session_state.get(widget.key, widget.shown)
        if widgets[key] is widget and now != widget.shown:
            widget.shown = now
            keep(now)

    return {"key": widget.key, "on_change": changed} | (start or {"value": value})


def catch_up() -> None:
    """Makes a tab that reconnects, after a sleep or a restart, show what was kept. Call it last."""
    # Only a page that has a timer is drawn again on reconnecting. An idle one would lose its
    # first change, which would arrive before there is a widget to hear of it.
    st.fragment(lambda: None, run_every=24 * 3600)()
    if not st.session_state.get("caught up"):
        st.session_state["caught up"] = True
        widgets = st.session_state.get("widgets", {}).values()
        if any(st.session_state.get(each.key, each.shown) != each.shown for each in widgets):
            st.rerun()


def kept(key: str, default: Any, argument: str = "value") -> dict[str, Any]:
    """A widget's arguments, such that its value is the workspace's choice under this key."""
    choices = workspace().choices
    value = choices.get(key, default)
    return bound(key, value, partial(choices.__setitem__, key), **{argument: value})


def kept_buttons(key: str, default: Any) -> dict[str, Any]:
    """`kept`, for pills, a segmented control or a multiselect."""
    return kept(key, default, "default")


def kept_among(key: str, options: Iterable[Any], default: Any = None) -> dict[str, Any]:
    """`kept`, for a select box or radio buttons. An option that is gone gives way to the first."""
    choices, listed = workspace().choices, list(options)
    value = choices.get(key, default)
    index = listed.index(value) if value in listed else 0
    return bound(key, listed[index], partial(choices.__setitem__, key), index=index)


def one_of(label: str, key: str, options: Sequence[str]) -> str:
    """A row of buttons of which one is on, kept in the workspace. One option needs no row."""
    if len(options) == 1:
        return options[0]
    choices = workspace().choices
    value = choices[key] if choices.get(key) in options else options[0]
    arguments = bound(key, value, partial(choices.__setitem__, key), default=value)
    chosen = st.segmented_control(
        label, options, required=True, label_visibility="collapsed", **arguments
    )
    return chosen if chosen in options else value


def control(declared: Declaration, key: str) -> Any:
    """The widget that suits a declared parameter. Returns its value."""
    if declared.choices:
        arguments = kept_among(key, declared.choices, declared.default)
        return st.radio(
            declared.title, declared.choices, horizontal=True, help=declared.help, **arguments
        )
    arguments = {"help": declared.help, **kept(key, declared.default)}
    if isinstance(declared.default, int):
        return st.number_input(declared.title, int(declared.low), int(declared.high), **arguments)
    first_step = declared.low + _SLIDER_STEP if declared.above_low else declared.low
    # A value taken over from a sweep or a saved study may lie below the usual first step.
    low = min(first_step, arguments["value"])
    if declared.high <= _WIDEST_SLIDER:
        return st.slider(
            declared.title,
            float(low),
            float(declared.high),
            step=_SLIDER_STEP,
            format="%g",
            **arguments,
        )
    return st.number_input(
        declared.title, float(low), declared.high, step=0.5, format="%g", **arguments
    )


def _owner(method: str, name: str) -> str:
    """The method whose control sets this parameter.

    HDPSO's variants follow its settings, and every method follows its fitness.
    """
    variant = issubclass(HdpsoParameters, METHODS[method].parameters)
    return "hdpso" if variant or name == "fitness" else method


def values_of(method: str) -> dict[str, Value]:
    """The method's parameters as the user has set them, on whichever page."""
    choices = workspace().choices
    return {
        name: choices.get(f"{_owner(method, name)}.{name}", declared.default)
        for name, declared in METHODS[method].parameters.declarations().items()
    }


def set_values(method: str, values: Values) -> None:
    """Sets a method's parameters, on all pages."""
    workspace().choices |= {f"{_owner(method, name)}.{name}": values[name] for name in values}


def reset_parameters() -> None:
    """Sets every method's parameters to their defaults."""
    for method in METHODS.values():
        set_values(method.name, vars(method.parameters()))


def parameter_controls(method: str, names: Sequence[str]) -> None:
    """A widget for each of these parameters of a method."""
    for name in names:
        control(METHODS[method].parameters.declarations()[name], f"{method}.{name}")


def more_settings(
    methods: list[str], shown: tuple[str, ...] = (), timed: bool = True, width: Any = "stretch"
) -> None:
    """A pop-over with the random seed and these methods' parameters, but for HDPSO's `shown`."""
    owners = dict.fromkeys(
        _owner(method, name)
        for method in methods
        for name in METHODS[method].parameters.declarations()
    )
    with st.popover("More settings", icon=":material/settings:", width=width):
        *tabs, last = st.tabs([*(METHODS[owner].title for owner in owners), "Seed and time"])
        for tab, owner in zip(tabs, owners, strict=True):
            own = [name for name in values_of(owner) if _owner(owner, name) == owner]
            with tab:
                parameter_controls(owner, [n for n in own if owner != "hdpso" or n not in shown])
        with last:
            control(RANDOM_SEED, "random_seed")
            st.number_input(
                "Time limit of a run, in seconds",
                step=1.0,
                disabled=not timed,
                format="%g",
                placeholder="None",
                help=TIME_LIMIT.help,
                **kept("time_limit", None),
            )


def reset_button(key: str | None = None) -> None:
    """Sets every method's parameters back to their defaults."""
    st.button(
        "Reset to the paper's values",
        key,
        on_click=reset_parameters,
        type="tertiary",
        icon=":material/restart_alt:",
    )


def random_seed() -> int:
    """The random seed that is set under More settings."""
    return workspace().choices.get("random_seed", RANDOM_SEED.default)


def time_limit() -> float | None:
    """The seconds that a run may take, if that is set under More settings."""
    return workspace().choices.get("time_limit")


def method_picker(key: str, default: tuple[str, ...]) -> list[str]:
    """The chosen methods that can run under the model, in the registry's order."""
    space = workspace()
    if space.model.submodular:
        default = (*default, *_SUBMODULAR_BASELINES)
    offered, chosen = applicable(METHODS, space.model), space.choices.get(key, default)
    shown = [name for name in chosen if name in offered]

    def keep(picked: list[str]) -> None:
        # Those that this model rules out come back with another.
        space.choices[key] = picked + [name for name in chosen if name not in offered]

    st.pills(
        "Methods",
        offered,
        selection_mode="multi",
        format_func=lambda name: METHODS[name].title,
        help="\n".join(f"- **{METHODS[n].title}**: {METHODS[n].description}" for n in offered),
        **bound(key, shown, keep, default=shown),
    )
    for method in METHODS.values():
        if method.name not in offered:
            st.caption(f"{method.title} cannot run under this model, as {method.requires.value}.")
    return [name for name in offered if name in shown]


def one_method(key: str, default: str) -> str:
    """A select box of the methods that can run under the model."""
    offered = applicable(METHODS, workspace().model)
    return st.selectbox(
        "Method",
        offered,
        format_func=lambda name: METHODS[name].title,
        **kept_among(key, offered, default),
    )


def freeze_warning(methods: list[str]) -> None:
    """Warns of settings under which a swarm's particles can never move."""
    for warning in dict.fromkeys(
        METHODS[name].configured(values_of(name)).warning() for name in methods
    ):
        if warning:
            st.warning(warning, icon=":material/ac_unit:")
