"""Photographs brought into a study: found, copied, named, and given any scale that they state."""

import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from centrum.formats.files import read_bytes, write_atomically
from centrum.formats.images.files import (
    IMAGE_SUFFIXES,
    other_pictures,
    pictures_in,
    read_image,
    write_tiff,
)
from centrum.formats.images.scale import doubtful_dpi, printed_scale, stored_scale
from centrum.outcomes import CentrumError, some_of
from centrum.study import Section, Study
from centrum.workflows.intake.pairing import Pairing

LOOSE_STUDY = "centrum-readings"
# Excel would turn these into a number or a date on saving: 007, 1-2, 3E5, MAR12.
_EXCEL_REWRITES = re.compile(
    r"[\d\s.,/:+eE-]+|true|false|[\d\s-]*(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[\d\s-]*",
    re.IGNORECASE,
)


Plane = int | Literal["all"] | None


@dataclass
class Arrivals:
    """Makes the sections of new photographs. One that cannot be used is left out alone, and named.

    Photographs outside the study are copied from `copy_from`, if that is given. A `plane` that is
    chosen from a file of several is saved in the study as a TIFF of its own.
    """

    root: Path
    study: Study
    pairing: Pairing
    copy_from: Path | None = None
    plane: Plane = None
    trust_dpi: bool = False
    sections: list[Section] = field(default_factory=list)
    rescaled: list[Section] = field(default_factory=list)
    left_out: list[Path] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._taken = set(self.study.sections)
        self._listed = {s.image.replace("\\", "/"): s for s in self.study.sections.values()}
        self._dpi: dict[int, list[str]] = {}

    def take(self, photographs: Sequence[Path]) -> None:
        """Add whichever of these the study does not have."""
        for photograph in photographs:
            try:
                self._take(photograph)
            except CentrumError as error:
                self.left_out.append(photograph)
                self.warnings.append(f"Left out: {error}")
        self.warnings += [
            f"No scale is taken for {some_of(names)}: it equals {dpi} dpi, a setting for print. If "
            "these come from a scanner, give --scale-from-dpi."
            for dpi, names in self._dpi.items()
        ]

    def _take(self, photograph: Path) -> None:
        kept = photograph
        inside = photograph.resolve().is_relative_to(self.root.resolve())
        if self.copy_from and not inside and relative(photograph, self.root) not in self._listed:
            kept = self.root / "images" / photograph.relative_to(self.copy_from)
        if self.plane and len(pictures := pictures_in(photograph)) > 1:
            for number in range(1, len(pictures) + 1) if self.plane == "all" else [self.plane]:
                self._take_plane(photograph, int(number))
        elif known := self._listed.get(relative(kept, self.root)):
            if kept != photograph:
                copied(photograph, kept)
            if self.trust_dpi and not known.mm_per_px and (scale := printed_scale(kept)):
                self.rescaled.append(known.replace(mm_per_px=scale))
        else:
            note, scale = other_pictures(photograph), self._scale(photograph, None)
            self.warnings += [note] * bool(note)
            self._add(copied(photograph, kept) if kept != photograph else kept, scale, [kept.stem])

    def _take_plane(self, photograph: Path, number: int) -> None:
        scale, pixels = self._scale(photograph, number), read_image(photograph, number)
        name = pictures_in(photograph)[number - 1].name
        label = re.sub(r"[^\w.-]+", "-", f"{number} {name}".strip())
        path = self.root / "images" / f"{photograph.stem}_{label}.tif"
        if relative(path, self.root) in self._listed:
            return
        if path.exists():
            raise CentrumError(f"{photograph}: the study already has a file {path}. Rename one.")
        write_tiff(path, pixels, scale)
        self._add(path, scale, [name, photograph.stem])

    def _scale(self, photograph: Path, plane: int | None) -> float | None:
        if self.trust_dpi:
            return printed_scale(photograph, plane)
        if dpi := doubtful_dpi(photograph, plane):
            self._dpi.setdefault(dpi, []).append(photograph.name)
        return stored_scale(photograph, plane)

    def _add(self, path: Path, scale: float | None, names: Sequence[str]) -> None:
        """The first of `names` that tells an animal is taken."""
        self._taken.add(own_id := new_section_id(path, self._taken))
        told = (
            self.pairing.fields(name.strip())
            for name in names
            if self.pairing.knows_ids or name == names[-1]
        )
        fields = {"id": own_id, "image": relative(path, self.root), "mm_per_px": scale}
        self.sections.append(Section.model_validate(fields | next(filter(None, told), {})))


def photographs_in(source: Path, study: Path | None = None) -> tuple[list[Path], list[Path]]:
    """Return the photographs under a folder and its other files, leaving out a study within it."""
    if not source.is_dir():
        raise CentrumError(f"{source}: no such folder. Give the folder that holds the photographs.")
    own = study.resolve() if study and source.resolve() in study.resolve().parents else None
    files = [
        file
        for file in sorted(source.rglob("*"), key=_natural_order)
        if file.is_file()
        and not any(
            part.startswith(".") or part == LOOSE_STUDY for part in file.relative_to(source).parts
        )
        and not (own and file.resolve().is_relative_to(own))
    ]
    photographs = [file for file in files if file.suffix.lower() in IMAGE_SUFFIXES]
    if not photographs:
        raise CentrumError(
            f"{source}: no photographs here. Check the folder, "
            "or export the photographs as TIFF from the microscope's software, or from Fiji."
        )
    return photographs, [file for file in files if file.suffix.lower() not in IMAGE_SUFFIXES]


def _natural_order(path: Path) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), path.as_posix().casefold())


def copied(photograph: Path, target: Path) -> Path:
    """Copy a photograph, never over a different one."""
    data = read_bytes(photograph)
    if not target.exists():
        write_atomically(target, data)
    elif read_bytes(target) != data:
        raise CentrumError(
            f"{photograph}: the study has a different image of that name, {target}. "
            "Rename the new one."
        )
    return target


def relative(image: Path, study: Path) -> str:
    """Return an image's path as sections.csv holds it."""
    try:
        return Path(os.path.relpath(image.resolve(), study.resolve())).as_posix()
    except ValueError:  # On another Windows drive.
        return image.resolve().as_posix()


def new_section_id(image: Path, taken: Collection[str]) -> str:
    """Return a new id that will survive Excel, since readings are filed under it."""
    stem, name = image.stem.strip(), image.name.strip()
    choices = [name, f"{image.parent.name}/{name}".strip()]
    if stem and not _EXCEL_REWRITES.fullmatch(stem):
        choices.insert(0, stem)
    choices += [f"{name} ({i + 2})" for i in range(len(taken) * (choices[-1] in taken))]
    return next(choice for choice in choices if choice not in taken)
