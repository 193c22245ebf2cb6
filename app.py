"""The dashboard: navigation and the shared sidebar. Start it with `streamlit run app.py`."""

from hdpso_core.ui import navigation
from hdpso_core.ui.jobs import warm_up
from hdpso_core.ui.sidebar import sidebar
from hdpso_core.ui.text import errors_shown

page = navigation.current_page()
sidebar()
with errors_shown():
    page.run()
navigation.land()
warm_up()
