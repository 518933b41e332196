"""The file that `centrum learn` writes."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from pydantic import TypeAdapter

from centrum.formats.files import read_bytes, write_atomically
from centrum.formats.folder.settings import FORMAT_VERSION, check_version
from centrum.imaging.bands.learned import TERMS, Learned
from centrum.outcomes import CentrumError

if TYPE_CHECKING:
    from centrum.imaging.bands.learning import Learning

LEARNED_FILE = "learned.json"


def write_learned(path: Path, learning: "Learning") -> None:
    """Write the weights, with the scores that justify them."""
    content = {"format_version": FORMAT_VERSION, **asdict(learning)}
    write_atomically(path, json.dumps(content, indent=2).encode())


def read_learned(path: Path) -> Learned:
    """Read the weights."""
    try:
        content = json.loads(read_bytes(path))
        check_version(path, content["format_version"])
        learned = TypeAdapter(Learned).validate_python(content["learned"])
        if len(learned.weights) != TERMS or not all(
            abs(w) < 1e3 for w in (learned.trust, *learned.weights)
        ):
            raise ValueError
    except (ValueError, KeyError, TypeError):
        raise CentrumError(
            f"{path}: not a file written by 'centrum learn'. Run that again, or delete the file."
        ) from None
    return learned
