"""The sidebar's menu of models. Its controls follow from what each model declares."""

import streamlit as st

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import MODELS, as_model, as_p
from hdpso_core.cascade.models.threshold import ColumnDeclaration, RulesDeclaration
from hdpso_core.parameters import Declaration
from hdpso_core.ui.controls import kept, kept_among
from hdpso_core.ui.model_choice import kind_key, setting_key, settings_of
from hdpso_core.ui.text import errors_shown, plain
from hdpso_core.ui.workspace import Workspace

# A chance as small as 0.01 needs finer steps than a share does.
_STEP, _FINE_STEP, _SMALL_CHANCE = 0.05, 0.01, 0.1


def model_menu(space: Workspace) -> None:
    """One closed button under the paper's model. Under another, its sentence shows as well."""
    opened, model = space.opened, space.model
    kind, is_papers = type(model), not isinstance(as_p(model), Model)
    title = "the paper's" if is_papers else kind.title
    with st.popover(f"Model: {title}", type="tertiary", icon=":material/rule:", key="model_menu"):
        st.radio(
            "How it spreads",
            MODELS,
            format_func=lambda name: MODELS[name].title,
            horizontal=True,
            **kept_among(kind_key(opened), MODELS, kind.name),
        )
        with errors_shown():
            chosen = as_model(space.spreading)
            chosen.check(space.hypergraph)
            st.markdown(plain(chosen.sentence))
        numbers = st.container(horizontal=True, wrap=False)
        for name, declared in settings_of(kind).items():
            key = setting_key(opened, kind, name)
            if isinstance(declared, RulesDeclaration):
                _rules_control(declared, key)
            elif isinstance(declared, ColumnDeclaration):
                _column_control(declared, key, list(space.hypergraph.edge_columns))
            else:
                with numbers:
                    _number_control(declared, key)
        st.button(
            "Back to the paper's model",
            type="tertiary",
            icon=":material/restart_alt:",
            on_click=space.use_papers_model,
        )
    if not is_papers:
        st.caption(plain(model.sentence))


def _number_control(declared: Declaration, key: str) -> None:
    """A number field. It has no bounds, so a wrong value gets our message and is not dropped."""
    is_whole = isinstance(declared.default, int)
    step = _FINE_STEP if 0 < float(declared.default) < _SMALL_CHANCE else _STEP
    st.number_input(
        declared.title,
        step=1 if is_whole else step,
        format="%d" if is_whole else "%g",
        help=declared.help,
        **kept(key, declared.default),
    )


def _column_control(declared: Declaration, key: str, columns: list[str]) -> None:
    if chosen := kept(key, "")["value"]:
        columns = list(dict.fromkeys([*columns, chosen]))  # One that is gone can still be unset.
    if columns:
        options = ["", *columns]
        st.selectbox(
            declared.title,
            options,
            format_func=lambda column: column or "None",
            help=declared.help,
            **kept_among(key, options),
        )


def _rules_control(declared: Declaration, key: str) -> None:
    st.text_area(
        f"{declared.title}, one a line",
        height=68,
        placeholder="Type=Project:0.3\nChess club:off",
        help=declared.help,
        **kept(key, ""),
    )
