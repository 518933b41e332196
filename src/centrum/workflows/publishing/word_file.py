"""The report's Word file. One that someone has edited is never replaced."""

import io
import os
import zipfile
from collections.abc import Iterator
from itertools import count, takewhile
from pathlib import Path

from centrum.formats.files import write_atomically
from centrum.report.page import Report

# A word processor writes the archive anew when it saves, and so drops this comment.
_UNTOUCHED = b"As centrum wrote it"


def write_word_file(report: Report, page: Path) -> Path:
    """Write the document beside its page, under the first name that is free and not open in Word."""
    from centrum.report.word import word_document

    buffer = io.BytesIO(word_document(report))
    with zipfile.ZipFile(buffer, "a") as archive:
        archive.comment = _UNTOUCHED
    path = word_path(page)
    write_atomically(path, buffer.getvalue())
    return path


def word_path(page: Path) -> Path:
    """Return where a page's Word file is, or would go."""
    return next(path for path in _names(page) if not path.exists() or _is_untouched(path))


def newest_word_file(page: Path) -> Path | None:
    """Return the page's Word file that was written or edited last."""
    return max(takewhile(Path.exists, _names(page)), key=os.path.getmtime, default=None)


def _names(page: Path) -> Iterator[Path]:
    return (page.with_name(f"{page.stem}{f' ({i})' * (i > 1)}.docx") for i in count(1))


def _is_untouched(path: Path) -> bool:
    try:
        # Windows refuses this while Word has the file open.
        with path.open("r+b") as file, zipfile.ZipFile(file) as archive:
            return archive.comment == _UNTOUCHED
    except (OSError, zipfile.BadZipFile):
        return False
