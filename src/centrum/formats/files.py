"""Read and replace whole files, with errors that a technician can act on."""

import contextlib
import hashlib
import io
import os
import secrets
import time
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from centrum.formats import limits
from centrum.outcomes import CentrumError

_PIECE = 32_768
# On Windows, a virus scanner or a sync client holds a file for a moment after it changes.
_RETRY_SECONDS = (0.05, 0.2, 0.5)


def read_bytes(path: str | Path, most_bytes: int = limits.IMAGE_BYTES) -> bytes:
    """Return a file's content."""
    try:
        with io.FileIO(path) as file:
            if os.fstat(file.fileno()).st_size > most_bytes:
                raise CentrumError(
                    f"{path}: over the limit of {most_bytes >> 20} MB for such a file. Split it, "
                    "or check that it is the right one."
                )
            return file.readall()
    except OSError as error:
        raise _unopened(Path(path), error) from None


def read_start(path: Path, size: int) -> bytes:
    """Return a file's first bytes, which tell its format."""
    try:
        with path.open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise _unopened(path, error) from None


def _unopened(path: Path, error: OSError) -> CentrumError:
    if not path.exists():
        return CentrumError(f"{path}: no such file. Check its name and folder.")
    cause = "this is a folder" if path.is_dir() else error.strerror
    return CentrumError(f"{path}: cannot be opened ({cause}). Choose a file you can read.")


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

    # A soft lock is the mere presence of the file, which a crash or a copy of the study leaves behind.
    lock = FileLock(folder / ".lock", timeout=20, fallback_to_soft=False)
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


def file_digest(path: Path) -> str:
    """Return a digest of a file's size and of three pieces of it, which is quick on any file."""
    try:
        with path.open("rb") as file:
            size = file.seek(0, 2)
            digest = hashlib.sha256(str(size).encode())
            for start in (0, size // 2, max(size - _PIECE, 0)):
                file.seek(start)
                digest.update(file.read(_PIECE))
    except OSError:
        return ""
    return digest.hexdigest()[:12]
