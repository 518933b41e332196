"""Other tools' readings brought into a study: first a plan, and only then the change."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import isclose
from pathlib import Path

import numpy as np

from centrum.formats.folder.study_folder import StudyFolder
from centrum.formats.importers import IMPORTERS
from centrum.formats.importers.incoming import ImportedData, ImportOptions, Incoming
from centrum.formats.tables.finding.sheets import TABLE_SUFFIXES
from centrum.outcomes import CentrumError, Exclusion, by_reason, counted, some_of
from centrum.study import Radii, Reading, Section, Specimen, Study
from centrum.workflows.analyses.agreed_counts import read_name
from centrum.workflows.intake.photographs import copied
from centrum.workflows.intake.spreadsheet import additions


@dataclass(frozen=True)
class Found:
    """A reading that an import adds. Its `count` is None if it is unreadable."""

    specimen: str
    section: str
    reader: str
    round: int
    count: int | None


@dataclass(frozen=True)
class ImportPlan:
    """What an import adds. `conflicts` differ from a reading in the study, which is kept."""

    added: int
    unchanged: int
    new_sections: tuple[str, ...]
    new_specimens: tuple[str, ...]
    conflicts: tuple[Exclusion, ...]
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]
    applied: bool
    understood: str
    counts: tuple[Found, ...]

    @property
    def cautions(self) -> list[str]:
        """The warnings, and the conflicts."""
        return [
            *self.warnings,
            *(f"Conflict, not imported: {c.id}: {c.reason}" for c in self.conflicts),
        ]

    def lines(self, most_animals: int) -> list[str]:
        """Describe what was found: how many readings, each animal's counts, and what is left out."""
        animals: dict[str, list[str]] = {}
        for own in self.counts:
            read = own.reader + f" round {own.round}" * (own.round > 1)
            count = "unreadable" if own.count is None else own.count
            animals.setdefault(own.specimen or f"{own.section} (no animal)", []).append(
                f"{count} by {read}"
            )
        counts = [own.count for own in self.counts if own.count is not None]
        return [
            *filter(None, [self.understood]),
            f"{'Added' if self.applied else 'Would add'} {counted(self.added, 'reading')} of "
            f"{counted(len(animals), 'animal')}"
            + (f", with counts from {min(counts)} to {max(counts)}." if counts else "."),
            f"New to the study: {counted(len(self.new_sections), 'section')} and "
            f"{counted(len(self.new_specimens), 'specimen')}. {self.unchanged} already there, "
            f"{len(self.conflicts)} in conflict.",
            *(
                f"Left out, {why}: {some_of(ids, 20)}"
                for why, ids in by_reason(self.exclusions).items()
            ),
            *(
                f"  {name}: {some_of(reads, 4)}"
                for name, reads in list(animals.items())[:most_animals]
            ),
            *[f"  ... and {len(animals) - most_animals} more."] * (len(animals) > most_animals),
        ]


def import_readings(
    path: str | Path,
    kind: str,
    files: Sequence[Path],
    options: ImportOptions,
    *,
    apply: bool = False,
) -> ImportPlan:
    """Plan an import and, with `apply`, carry it out. A study is made if there is none at `path`."""
    if kind not in IMPORTERS:
        raise CentrumError(f"There is no importer '{kind}'. Choose from: {some_of(IMPORTERS, 99)}.")
    if kind != "imagej" and (options.section or options.edge_is_band or options.exif):
        raise CentrumError(
            "--section, --exif and --edge-is-band are for ImageJ's files. Leave them out."
        )
    folder = StudyFolder(path)
    if not folder.exists():
        folder.check_vacant()
    study = folder.load() if folder.exists() else Study(folder.path.resolve().name)
    imported = ImportedData(study, options, folder.path)
    IMPORTERS[kind](_expanded(files, kind), imported)
    imported.obey_options()
    study = imported.study
    if not imported.readings:
        raise CentrumError(
            "Nothing could be imported. "
            + " ".join(f"{e.id}: {e.reason.rstrip('.')}." for e in imported.skipped[:5])
        )
    if not folder.exists():
        study = replace(study, protocol=study.protocol.replace(**imported.protocol))
    elif imported.protocol.get("radius", study.protocol.radius) != study.protocol.radius:
        message = (
            f"These radii are measured '{imported.protocol['radius']}', and the study's "
            f"'{study.protocol.radius}'."
        )
        if any(incoming.reading.bare_radii for incoming in imported.readings):
            raise CentrumError(
                f"{message} They cannot be pooled: change radius in study.toml, or use another study."
            )
        imported.warnings.append(
            f"{message} On a curved axis the study's radii will differ from the originals."
        )
    merged = _Merger(folder, study)
    for incoming in imported.readings:
        merged.take(incoming)
    specimens = additions(study, merged.specimens.values(), imported.warnings)
    if apply:
        merged.write(specimens)
    return ImportPlan(
        added=len(merged.added),
        unchanged=merged.unchanged,
        new_sections=tuple(name for name in merged.sections if name not in study.sections),
        new_specimens=tuple(name for name in merged.specimens if name not in study.specimens),
        conflicts=tuple(merged.conflicts),
        exclusions=tuple(imported.skipped),
        warnings=tuple(dict.fromkeys([*imported.warnings, *merged.warnings])),
        applied=apply,
        understood=" ".join(imported.understood),
        counts=tuple(
            Found(merged.sections[r.section].specimen, r.section, r.reader, r.round, r.count)
            for r in merged.added
        ),
    )


class _Merger:
    def __init__(self, folder: StudyFolder, study: Study) -> None:
        self._folder, self._study = folder, study
        self.sections = dict(study.sections)
        self.specimens: dict[str, Specimen] = {}
        self.added: list[Reading] = []
        self.conflicts: list[Exclusion] = []
        self.warnings: list[str] = []
        self.unchanged = 0
        self._images: dict[str, Path] = {}
        self._held = {(r.section, r.reader.casefold(), r.round): r for r in study.readings}
        self._readers = {r.reader.casefold(): r.reader for r in study.readings}

    def take(self, incoming: Incoming) -> None:
        reading = incoming.reading
        reader = self._readers.setdefault(reading.reader.casefold(), reading.reader)
        section = self._section(incoming)
        reading = reading.replace(section=section.id, reader=reader)
        where = f"{section.id} ({read_name(reading)})"
        key = (section.id, reader.casefold(), reading.round)
        held = self._held.get(key)
        if held is None and self._folder.has_reading_file(reading):
            self.conflicts.append(Exclusion(where, "the study has a damaged reading there"))
        elif held is None:
            self._held[key] = reading
            self.added.append(reading)
        elif (
            held.finished
            and held.count == reading.count
            and _alike(
                *(r.radii(self._study.protocol.radius, section.mm_per_px) for r in (held, reading))
            )
        ):
            self.unchanged += 1
        else:
            self.conflicts.append(
                Exclusion(
                    where,
                    f"a different reading is already there (count {held.count}, against "
                    f"{reading.count}); for another round give --round",
                )
            )

    def write(self, specimens: Sequence[Specimen]) -> None:
        folder, old = self._folder, self._study.sections
        if not folder.exists():
            StudyFolder.create(folder.path, self._study)
        elif specimens:
            folder.configure(protocol=self._study.protocol)
        for name, image in self._images.items():
            copied(image, folder.path / self.sections[name].image)
        folder.add(
            [s for name, s in self.sections.items() if s != old.get(name)],
            specimens,
        )
        for reading in self.added:
            folder.save_reading(reading)

    def _section(self, incoming: Incoming) -> Section:
        name, animal = incoming.reading.section, incoming.specimen
        section = self.sections.get(name)
        if section and animal and section.specimen not in ("", animal.id):
            self.warnings.append(
                f"{name} is of '{section.specimen}' in the study, but of '{animal.id}' in the "
                "import; the study's is kept."
            )
        if section is None:
            section = Section(
                id=name,
                specimen=animal.id if animal else "",
                technique=incoming.technique,
                vertebra=incoming.vertebra,
            )
        if animal and section.specimen == animal.id:
            self.specimens.setdefault(animal.id, animal)
        if incoming.image and not section.image:
            self._images[name] = incoming.image
            section = section.replace(image=f"images/{incoming.image.name}")
        if incoming.mm_per_px and not section.mm_per_px:
            section = section.replace(mm_per_px=incoming.mm_per_px)
        elif incoming.mm_per_px and not isclose(
            incoming.mm_per_px, section.mm_per_px or 0, rel_tol=1e-6
        ):
            self.warnings.append(
                f"{name} already has another scale, which is kept; its radii differ from the import's."
            )
        self.sections[name] = section
        return section


def _alike(held: Radii | None, new: Radii | None) -> bool:
    """A bare count, or radii without the birth mark, add nothing to a fuller reading."""
    if new is None or held is None:
        return new is None
    pairs = [
        *zip(held.bands, new.bands, strict=True),
        *((a, b) for a, b in ((held.birth, new.birth), (held.edge, new.edge)) if b),
    ]
    return held.unit == new.unit and all(a and np.isclose(a, b, rtol=1e-4) for a, b in pairs)


def _expanded(files: Sequence[Path], kind: str) -> list[Path]:
    """Let a folder or a wildcard stand for its files, since Windows' shells expand neither."""
    suffixes = {"rfishbc": (".rds",), "imagej": (".roi", ".zip")}.get(kind, TABLE_SUFFIXES)
    found: list[Path] = []
    for file in files:
        if file.is_dir():
            found += sorted(
                p
                for p in file.rglob("*")
                if p.suffix.lower() in suffixes and not p.name.startswith(".")
            )
        else:
            found += [file] if file.exists() else sorted(file.parent.glob(file.name)) or [file]
    return found
