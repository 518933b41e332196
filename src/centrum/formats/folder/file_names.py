"""Ids as file names that every system accepts."""

import hashlib
import re
import unicodedata
from functools import lru_cache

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
