"""What the contact sheet says of a proposal, beyond what its reading holds. It can be deleted."""

from pathlib import Path

from pydantic import BaseModel, ValidationError

from centrum.formats.files import write_atomically
from centrum.formats.folder.file_names import safe_name


class ProposalNotes(BaseModel, frozen=True):
    """The confidence in the count, and its plausible range. Both are None if they are not known."""

    confidence: float | None = None
    count_range: tuple[int, int] | None = None


def write_notes(path: Path, notes: ProposalNotes) -> None:
    """Write the notes of one section."""
    write_atomically(path, notes.model_dump_json().encode())


def read_notes(path: Path) -> ProposalNotes:
    """Return the notes of one section, or empty ones if the file is missing or damaged."""
    try:
        return ProposalNotes.model_validate_json(path.read_bytes())
    except (OSError, ValidationError):
        return ProposalNotes()


def notes_path(study: Path, section: str) -> Path:
    """Return where the notes on a section's proposal are kept."""
    return study / "proposals" / f"{safe_name(section)}.json"
