"""Data frames saved by R. Each is read as a sheet."""

import bz2
import gzip
import io
import lzma
import warnings
from collections.abc import Iterator, Mapping
from datetime import UTC, date, datetime, timedelta
from functools import partial
from typing import Any

from centrum.formats.tables.finding.grid import Sheet, as_text

_PACKINGS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}


def r_content(data: bytes, suffix: str, most_bytes: int) -> Any:
    """Return what an .rds or .rda file holds. It is not unpacked beyond `most_bytes`."""
    import rdata

    if unpack := _PACKINGS.get(data[:2]):
        data = unpack(io.BytesIO(data)).read(most_bytes)
    classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": _days, "POSIXct": _times}
    with warnings.catch_warnings(action="ignore"):
        return rdata.conversion.convert(rdata.parser.parse_data(data, extension=suffix), classes)


def r_sheets(content: Any, name: str = "") -> list[Sheet]:
    """Return the data frames in what `r_content` gave, and those in any list within it."""
    if hasattr(content, "itertuples"):
        return [Sheet(name, partial(_rows, content))]
    if not isinstance(content, Mapping):
        return []
    return [
        sheet
        for part, inner in content.items()
        for sheet in r_sheets(inner, f"{name}${part}" if name else str(part))
    ]


def _rows(frame: Any) -> Iterator[list[str]]:
    yield list(map(str, frame.columns))
    for row in frame.astype(object).where(frame.notna(), None).itertuples(index=False):
        yield list(map(as_text, row))


def _days(numbers: Any, _: object) -> list[date | None]:
    return [
        date(1970, 1, 1) + timedelta(days=n) if n is not None and n == n else None
        for n in numbers.tolist()
    ]


def _times(seconds: Any, attributes: Mapping[str, Any]) -> list[datetime | None]:
    from zoneinfo import ZoneInfo

    zone = str(next(iter(attributes.get("tzone", ())), ""))
    return [
        datetime.fromtimestamp(n, ZoneInfo(zone) if zone else UTC) if n == n else None
        for n in seconds.tolist()
    ]
