"""Text files, in whichever encoding they were saved."""

import codecs
import re
from pathlib import Path

from centrum.formats import limits
from centrum.formats.files import read_bytes
from centrum.outcomes import CentrumError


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
