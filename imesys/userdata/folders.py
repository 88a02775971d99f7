"""Where the user's files are: in IMESYS_HOME if it is set, or else in the platform's folders."""

import os
from pathlib import Path


def history_path() -> Path:
    return _folder(for_settings=False) / "history.sqlite3"


def settings_path() -> Path:
    return _folder(for_settings=True) / "settings.toml"


def _folder(*, for_settings: bool) -> Path:
    if home := os.environ.get("IMESYS_HOME"):
        return Path(home).expanduser()

    import platformdirs

    find = platformdirs.user_config_path if for_settings else platformdirs.user_data_path
    return find("imesys", appauthor=False)
