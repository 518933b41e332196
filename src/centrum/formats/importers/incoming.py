"""A reading from another tool, before it has a place in a study."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from pydantic import ValidationError

from centrum.formats.folder.settings import describe
from centrum.formats.tables.cells import DateOrder
from centrum.outcomes import CentrumError, Exclusion
from centrum.study import Reading, Specimen, Study


@dataclass(frozen=True)
class ImportOptions:
    """`columns` maps our names for columns to a table's own. `birth_mark` defaults to the protocol's."""

    reader: str | None = None
    round: int = 1
    section: str | None = None
    reads: Sequence[str] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    unit: Literal["mm", "px"] | None = None
    birth_mark: bool | None = None
    edge_is_band: bool = False
    date_order: DateOrder | None = None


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

    def add(self, where: str, fields: Mapping[str, Any], **about: Any) -> None:
        """Add a finished reading, or name it as skipped if it is not a sound one."""
        try:
            reading = Reading.model_validate(
                {"round": self.options.round, "finished": True, **fields}
            )
        except (ValidationError, CentrumError) as error:
            self.skipped.append(
                Exclusion(
                    where, describe(error) if isinstance(error, ValidationError) else str(error)
                )
            )
        else:
            self.readings.append(Incoming(reading, **about))
