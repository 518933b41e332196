"""Readings from other tools. To add a tool, list here a function that fills an ImportedData."""

from collections.abc import Callable, Sequence
from pathlib import Path

from centrum.formats.importers import imagej, photolith, rfishbc, smartdots, tables
from centrum.formats.importers.incoming import ImportedData

IMPORTERS: dict[str, Callable[[Sequence[Path], ImportedData], None]] = {
    "table": tables.read,
    "objectj": tables.read,
    "imagej": imagej.read,
    "rfishbc": rfishbc.read,
    "smartdots": smartdots.read,
    "photolith": photolith.read,
}
