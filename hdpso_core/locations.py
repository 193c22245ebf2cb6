"""Where the app's own files and the user's files are."""

import os
from pathlib import Path

import platformdirs

PACKAGE_FOLDER = Path(__file__).resolve().parent
# A wheel carries app.py, pages and sample_data inside the package; a checkout has them beside it.
APP_FOLDER = (
    PACKAGE_FOLDER / "dashboard"
    if (PACKAGE_FOLDER / "dashboard").is_dir()
    else PACKAGE_FOLDER.parent
)


def home_folder() -> Path:
    """The folder of saved work."""
    return Path(os.environ.get("HDPSO_HOME") or platformdirs.user_data_dir("hdpso"))


def cache_folder() -> Path:
    """The folder of what can be made or fetched again."""
    return Path(platformdirs.user_cache_dir("hdpso"))


def kernel_folder(numbas_setting: str | None) -> Path:
    """The folder of compiled kernels, given the setting NUMBA_CACHE_DIR."""
    return Path(numbas_setting or cache_folder()) / "kernels"
