"""What the window remembers between runs: the reader's name, and the recent studies."""

import getpass
import os
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, ValidationError

from centrum.formats import limits
from centrum.formats.files import read_bytes, write_atomically
from centrum.outcomes import CentrumError

_MOST_RECENT = 8


class Preferences(BaseModel):
    """`recent` has the folders of studies, the latest first."""

    reader: str = ""
    recent: list[str] = []


def read_preferences() -> Preferences:
    """Return what is remembered. A missing or damaged file is as good as none."""
    try:
        return Preferences.model_validate_json(read_bytes(_path(), limits.SMALL_FILE_BYTES))
    except (CentrumError, ValidationError):
        return Preferences()


def remember(study: Path, reader: str | None) -> None:
    """Note a study that was opened, and by whom. Failing to do so must not stop the reading."""
    old, path = read_preferences(), str(study.resolve())
    recent = [path, *(own for own in old.recent if own != path)][:_MOST_RECENT]
    with suppress(CentrumError):
        new = Preferences(reader=reader or old.reader, recent=recent)
        write_atomically(_path(), new.model_dump_json(indent=1).encode())


def default_reader() -> str:
    """Return the name of whoever read here last, or else of whoever is logged in."""
    try:
        return read_preferences().reader or getpass.getuser()
    except (KeyError, OSError, ImportError):
        return "reader"


def _path() -> Path:
    from platformdirs import user_config_path

    own = os.environ.get("CENTRUM_PREFERENCES")
    return Path(own) if own else user_config_path("centrum", False) / "preferences.json"
