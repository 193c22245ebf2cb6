"""The race that Optimize's controls describe, and HDPSO's sliders."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hdpso_core.errors import InputError
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.plan import Study
from hdpso_core.ui import controls
from hdpso_core.ui.fragments import page_part
from hdpso_core.ui.studies.study_panel import is_stale
from hdpso_core.ui.workspace import workspace


def described(methods: list[str]) -> Study:
    """The race that the controls describe. Raises an `InputError` if a setting is not allowed."""
    space = workspace()
    return Race.checked(
        space.hypergraph,
        space.k,
        space.spreading,
        {name: controls.values_of(name) for name in methods},
        random_seed=controls.random_seed(),
        time_limit=controls.time_limit(),
    )


@page_part
def sliders(methods: list[str], warning: DeltaGenerator, stale_mark: DeltaGenerator) -> None:
    """HDPSO's sliders. Moving one redraws only them, the `warning` and the `stale_mark`."""
    st.markdown("**Tune HDPSO**", help="Its variants follow these sliders. HDPSO+ does not.")
    controls.parameter_controls("hdpso", controls.MAIN_PARAMETERS)
    with warning.container():
        controls.freeze_warning(methods)
    if _has_stale_result(methods):
        stale_mark.markdown(":orange-badge[:material/history: Stale: run again]")
    else:
        stale_mark.empty()


def _has_stale_result(methods: list[str]) -> bool:
    job = workspace().jobs.get(Race.kind)
    try:
        return job is not None and is_stale(job, described(methods))
    except InputError:
        return True
