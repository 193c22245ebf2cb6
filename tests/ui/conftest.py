import pytest
from streamlit.runtime.pages_manager import PagesManager


@pytest.fixture(autouse=True)
def through_app_py(monkeypatch):
    """AppTest would run every page without app.py, as only a fresh server's first request does."""
    make = PagesManager.__init__

    def made(*arguments, **options):
        make(*arguments, **options)
        PagesManager.uses_pages_directory = False

    monkeypatch.setattr(PagesManager, "__init__", made)
