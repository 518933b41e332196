"""Readings from other tools. To add a tool, write a function that fills a Haul, and list it here."""

from collections.abc import Callable, Sequence
from pathlib import Path

from centrum.formats.importers import imagej, rfishbc, tables
from centrum.formats.importers.incoming import Haul

IMPORTERS: dict[str, Callable[[Sequence[Path], Haul], None]] = {
    "table": tables.read_any,
    "objectj": tables.read_any,
    "imagej": imagej.read,
    "rfishbc": rfishbc.read,
    "smartdots": tables.read_smartdots,
    "photolith": tables.read_photolith,
}
