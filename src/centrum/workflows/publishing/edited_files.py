"""Tell which of a folder's results someone has edited, so that a new report does not replace them."""

import json
from collections.abc import Iterable
from hashlib import sha256
from itertools import count
from pathlib import Path

from centrum.formats.files import read_bytes, write_atomically
from centrum.outcomes import CentrumError

_RECORD = ".as-written.json"


def remember_written(folder: Path, names: Iterable[str]) -> None:
    """Record how these files are now."""
    digests = {name: _digest(folder / name) for name in sorted(names)}
    write_atomically(folder / _RECORD, json.dumps(digests).encode())


def set_edited_aside(folder: Path) -> None:
    """Rename each file that differs from its record, as in "figure-01 (edited).svg"."""
    try:
        written = dict(json.loads((folder / _RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        return
    for path in list(folder.iterdir()):
        if path.name in written and written[path.name] != _digest(path):
            names = (path.with_stem(f"{path.stem} (edited{f' {i}' * (i > 1)})") for i in count(1))
            try:
                path.rename(next(name for name in names if not name.exists()))
            except OSError as error:
                raise CentrumError(
                    f"{path} has been edited, and cannot be set aside ({error.strerror}). "
                    "Close it in Excel or any other program, and try again."
                ) from None


def _digest(path: Path) -> str:
    return sha256(read_bytes(path)).hexdigest()
