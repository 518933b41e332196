"""Zip files, read without trusting the names or sizes in them."""

import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from centrum.formats import limits
from centrum.formats.files import replacing
from centrum.outcomes import CentrumError


class Archive:
    """The files in a zip, by their paths within it."""

    def __init__(self, path: Path, file: zipfile.ZipFile) -> None:
        self._path, self._file = path, file
        members = [member for member in file.infolist() if not member.is_dir()]
        if (
            len(members) > limits.ARCHIVE_FILES
            or sum(m.file_size for m in members) > limits.ARCHIVE_BYTES
        ):
            raise CentrumError(
                f"{path}: unpacks to more than {limits.ARCHIVE_FILES:,} files or "
                f"{limits.ARCHIVE_BYTES >> 30} GB. "
                "Ask for a smaller one."
            )
        self._members = {PurePosixPath(m.filename.replace("\\", "/")): m for m in members}
        for name in self._members:
            if name.is_absolute() or re.search(r":|(^|/)[. ]+(/|$)", str(name)):
                raise CentrumError(
                    f"{path}: '{name}' points outside the archive, so none of it is used. Ask for a new one."
                )
        self.names = [name for name in self._members if "__MACOSX" not in name.parts]

    def read(self, name: PurePosixPath, most_bytes: int = limits.SMALL_FILE_BYTES) -> bytes:
        """Return one file's content."""
        if self._members[name].file_size > most_bytes:
            raise CentrumError(
                f"{self._path}: '{name}' is larger than {most_bytes >> 20} MB. Ask for a new one."
            )
        with self._file.open(self._members[name]) as member:
            return member.read(self._members[name].file_size + 1)


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    """Open a zip file."""
    try:
        with zipfile.ZipFile(path) as file:
            yield Archive(path, file)
    except FileNotFoundError:
        raise CentrumError(f"{path}: no such file. Check its name and folder.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise CentrumError(f"{path}: not a sound zip file ({error}). Ask for it again.") from None


def write_archive(path: Path, files: Iterable[tuple[str, bytes]]) -> None:
    """Write a zip whose files carry no dates."""
    with replacing(path) as target, zipfile.ZipFile(target, "w") as archive:
        for name, content in files:
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, content)
