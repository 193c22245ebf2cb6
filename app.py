"""The dashboard. Start it with `streamlit run app.py`.

Streamlit imports this file once, for the server, and then runs it for every view of a page.
"""

import streamlit as st

if __name__ != "__main__":
    from hdpso_core.ui import server

    app = st.App(__file__, middleware=server.MIDDLEWARE, lifespan=server.lifespan)
else:
    from hdpso_core.ui import navigation
    from hdpso_core.ui.controls import catch_up
    from hdpso_core.ui.links import drop_outdated_link
    from hdpso_core.ui.sidebar import sidebar
    from hdpso_core.ui.text import errors_shown
    from hdpso_core.ui.workspace import work_kept, workspace
    from hdpso_core.warming import warm_up_in_background

    page = navigation.current_page()
    with work_kept():
        navigation.begin_page()
        sidebar()
        with errors_shown():
            page.run()
        drop_outdated_link(workspace())
    navigation.end_page()
    warm_up_in_background()
    catch_up()
