"""A reading from another tool, before it has a place in a study."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from pydantic import ValidationError

from centrum.formats.folder.settings import describe
from centrum.formats.tables.dates import DateOrder
from centrum.outcomes import CentrumError, Exclusion, some_of
from centrum.study import Reading, Section, Specimen, Study


@dataclass(frozen=True)
class ImportOptions:
    """`columns` maps our names for columns to a table's own. `birth_mark` defaults to the protocol's.

    `exif` says whether ImageJ showed a photograph turned by its rotation tag.
    """

    reader: str | None = None
    round: int | None = None
    section: str | None = None
    reads: Sequence[str] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    unit: str | None = None
    birth_mark: bool | None = None
    edge_is_band: bool = False
    date_order: DateOrder | None = None
    sheet: str | None = None
    skip_bad_cells: bool = False
    exif: Literal["turned", "stored"] | None = None


@dataclass(frozen=True)
class Incoming:
    """`reading.section` names a section, or else an animal. `image` is a file that it was read on."""

    reading: Reading
    specimen: Specimen | None = None
    image: Path | None = None
    mm_per_px: float | None = None
    technique: str = ""
    vertebra: str = ""


@dataclass
class ImportedData:
    """All that some files gave. `protocol` is what a new study should take from them."""

    study: Study
    options: ImportOptions
    folder: Path
    understood: list[str] = field(default_factory=list)
    readings: list[Incoming] = field(default_factory=list)
    skipped: list[Exclusion] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    protocol: dict[str, object] = field(default_factory=dict)

    @property
    def birth_mark(self) -> bool:
        """Whether the first mark from the focus is the birth mark."""
        return (
            self.study.protocol.birth_mark
            if self.options.birth_mark is None
            else self.options.birth_mark
        )

    def reader(self, stated: str = "") -> str:
        """Return the reader that a file names, or else the one given."""
        if not (name := stated or self.options.reader):
            raise CentrumError("These readings do not say who made them. Give --reader NAME.")
        return name

    def photograph(self, section: Section) -> Path | None:
        """Return where a section's photograph is, if it is there."""
        path = self.folder / section.image.replace("\\", "/")
        return path if section.image and path.is_file() else None

    def obey_options(self) -> None:
        """Give the readings the reader and the round that were asked for, whatever the files say.

        Readings by several people keep their names, and several rounds keep their order.
        """
        given, readings = self.options, [own.reading for own in self.readings]
        others = {reading.reader for reading in readings} - {given.reader}
        if given.reader and len(others) > 1:
            self.warnings.append(
                f"The files name several readers ({some_of(sorted(others))}), who keep their names. "
                f"--reader {given.reader} serves only where a file names none."
            )
        name = given.reader if len(others) == 1 else None
        later = given.round - min(r.round for r in readings) if given.round and readings else 0
        if name or later:
            self.readings = [
                replace(own, reading=r.replace(reader=name or r.reader, round=r.round + later))
                for own, r in zip(self.readings, readings, strict=True)
            ]

    def add(self, where: str, fields: Mapping[str, Any], **about: Any) -> None:
        """Add a finished reading, or name it as skipped if it is not a sound one."""
        try:
            reading = Reading.model_validate({"finished": True, **fields})
        except (ValidationError, CentrumError) as error:
            self.skipped.append(
                Exclusion(
                    where, describe(error) if isinstance(error, ValidationError) else str(error)
                )
            )
        else:
            self.readings.append(Incoming(reading, **about))
