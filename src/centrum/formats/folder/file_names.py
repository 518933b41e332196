"""Ids as file names that every system accepts."""

import hashlib
import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache
from itertools import chain, count

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


@lru_cache(maxsize=2**14)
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


def readable_name(text: str, taken: Collection[str]) -> str:
    """Return a file name that people can read, and whose lower case is not among those `taken`."""
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "-", text)[:120].strip(" .")
    name += "_" * (not name or bool(_WINDOWS_DEVICE.fullmatch(name.casefold().partition(".")[0])))
    numbered = (f"{name} ({i})" for i in count(2))
    return next(own for own in chain([name], numbered) if own.casefold() not in taken)
