"""Read and replace whole files, with errors that a technician can act on."""

import codecs
import contextlib
import hashlib
import os
import re
import secrets
import time
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from centrum.formats import limits
from centrum.outcomes import CentrumError

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d")
# On Windows, a virus scanner or a sync client holds a file for a moment after it changes.
_RETRY_SECONDS = (0.05, 0.2, 0.5)


def read_bytes(path: Path, most_bytes: int = limits.IMAGE_BYTES) -> bytes:
    """Return a file's content."""
    try:
        if path.stat().st_size > most_bytes:
            raise CentrumError(
                f"{path}: over the limit of {most_bytes >> 20} MB for such a file. Split it, "
                "or check that it is the right one."
            )
        return path.read_bytes()
    except OSError as error:
        if not path.exists():
            raise CentrumError(f"{path}: no such file. Check its name and folder.") from None
        cause = "this is a folder" if path.is_dir() else error.strerror
        raise CentrumError(
            f"{path}: cannot be opened ({cause}). Choose a file you can read."
        ) from None


def read_text(path: Path, warnings: list[str] | None = None) -> str:
    """Return a text file's content, in whichever encoding Excel or Notepad saved it.

    A legacy code page cannot be known for sure, so `warnings` is told how its letters were read.
    """
    data = read_bytes(path, limits.TABLE_BYTES)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-32" if data.startswith(codecs.BOM_UTF32_LE) else "utf-16"
    elif b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    text = _decoded(data, encoding)
    if text is None and encoding == "utf-8-sig" and b"\0" not in data:
        text = _decoded(data, encoding := "cp1252")
        # Western words have an accent here and there; a run of them is another alphabet.
        if text is None or re.search(r"[^\x00-\x7f]{3}", text):
            from charset_normalizer import from_bytes

            guess = from_bytes(data).best()
            text, encoding = (str(guess), guess.encoding) if guess else (text, encoding)
        if text and warnings is not None:
            word = re.search(r"\w*[^\x00-\x7f]+\w*", text)
            warnings.append(
                f"{path} is not UTF-8, and is read as {encoding}, giving '{word[0] if word else ''}'. "
                "If that is wrong, save it as CSV UTF-8."
            )
    if text is None:
        raise CentrumError(f"{path}: not text in a known encoding. Save it as UTF-8 (CSV UTF-8).")
    return text.rstrip("\x1a")


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        return None
    return None if "\0" in text else text


def write_atomically(path: Path, data: bytes) -> None:
    """Replace a file in one step: after any failure it is the old one or the new one, whole."""
    with replacing(path) as file:
        file.write(data)


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path` once it is completely written."""
    temporary = path.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        _replace(temporary, path)
    except OSError as error:
        raise CentrumError(
            f"{path}: could not be saved ({error.strerror}); any earlier version is unchanged. "
            "Close it in Excel or any other program, check that the folder can be written to "
            "and the disk has room, and try again."
        ) from None
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other centrum processes from changing a folder's files between a read and a write."""
    from filelock import FileLock, Timeout

    lock = FileLock(folder / ".lock", timeout=20)
    try:
        lock.acquire()
    except Timeout:
        raise CentrumError(f"{folder}: another centrum is busy saving here. Try again.") from None
    except (OSError, NotImplementedError):
        pass  # Some shared drives have no locks. Each write is atomic all the same.
    try:
        yield
    finally:
        lock.release()


def _replace(source: Path, target: Path) -> None:
    for pause in _RETRY_SECONDS:
        with contextlib.suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


def safe_name(text: str) -> str:
    """Return a file name for an id, distinct from every other id's on any file system.

    A plain lower-case id is its own name. Any other gets a digest of its exact spelling, which
    keeps ``AB`` apart from ``ab`` where case is ignored, and ``A/1`` apart from ``A:1``.
    """
    if re.fullmatch(r"[a-z0-9_-]{1,48}", text) and not _WINDOWS_DEVICE.fullmatch(text):
        return text
    digest = hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()[:8]
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return f"{re.sub(r'[^A-Za-z0-9_-]', '_', letters)[:40]}~{digest}"
