import pytest
from streamlit.runtime.pages_manager import PagesManager

from hdpso_core.ui.keeping import visitors


@pytest.fixture(autouse=True)
def through_app_py(monkeypatch):
    """AppTest would run every page without app.py, as only a fresh server's first request does."""
    make = PagesManager.__init__

    def made(*arguments, **options):
        make(*arguments, **options)
        PagesManager.uses_pages_directory = False

    monkeypatch.setattr(PagesManager, "__init__", made)


@pytest.fixture(autouse=True)
def server_ends():
    """Stops the studies that a test left running, as a server does when it ends."""
    yield
    visitors.close_all()
