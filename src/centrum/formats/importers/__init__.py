"""Readings from other tools. To add a tool, write a function that fills a Haul, and list it here."""

from collections.abc import Callable, Sequence
from pathlib import Path

from centrum.formats.importers import imagej, photolith, rfishbc, smartdots, tables
from centrum.formats.importers.incoming import Haul

IMPORTERS: dict[str, Callable[[Sequence[Path], Haul], None]] = {
    "table": tables.read,
    "objectj": tables.read,
    "imagej": imagej.read,
    "rfishbc": rfishbc.read,
    "smartdots": smartdots.read,
    "photolith": photolith.read,
}
