"""Make a study from a folder of photographs, or add to one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from centrum.formats.files import file_digest
from centrum.formats.folder.study_folder import StudyFolder
from centrum.formats.tables.dates import DateOrder
from centrum.formats.tables.meaning.request import Request
from centrum.formats.tables.units import plain_words
from centrum.outcomes import CentrumError, some_of
from centrum.study import Section, Specimen, Study
from centrum.workflows.intake.pairing import Pairing
from centrum.workflows.intake.photographs import Arrivals, Plane, photographs_in
from centrum.workflows.intake.spreadsheet import with_spreadsheet


@dataclass(frozen=True)
class Intake:
    """What `init_study` added, and what did not pair.

    `understood` says how the table was read. `scales` are those that files stated, in mm a pixel.
    """

    path: Path
    sections_added: int
    specimens: int
    images_without_specimen: tuple[str, ...]
    specimens_without_image: tuple[str, ...]
    files_skipped: tuple[str, ...]
    warnings: tuple[str, ...]
    understood: str = ""
    scales: Mapping[str, float] = field(default_factory=dict)


def init_study(
    path: str | Path,
    images: str | Path | None,
    specimens: str | Path | None = None,
    *,
    pattern: str | None = None,
    id_column: str | None = None,
    length: str | None = None,
    date_order: DateOrder | None = None,
    copy: bool = True,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    only: Sequence[tuple[str, str]] = (),
    skip_bad_cells: bool = False,
    plane: Plane = None,
    scale_from_dpi: bool = False,
) -> Intake:
    """Make a study, or add photographs and animals to one, pairing them by file name.

    Photographs outside the study are copied into it, unless `copy` is false. One that pairs with
    no specimen is added all the same, so that it can be read now and linked later. Of an animal
    that the study has, only empty values are filled in; any that differs is named, and kept.

    The further arguments are the options of `centrum init` with the same names.
    """
    named = {role: column for role, column in (("id", id_column), ("length", length)) if column}
    request = Request(
        sheet=sheet,
        columns={**(columns or {}), **named},
        only=only,
        date_order=date_order,
        skip_bad_cells=skip_bad_cells,
    )
    table = (Path(specimens), request) if specimens else None
    return take_in(path, images, table, pattern, copy=copy, plane=plane, trust_dpi=scale_from_dpi)


def take_in(
    path: str | Path,
    images: str | Path | None,
    table: tuple[Path, Request] | None,
    pattern: str | None = None,
    *,
    copy: bool = True,
    plane: Plane = None,
    trust_dpi: bool = False,
) -> Intake:
    """Do the work of `init_study`, given a table with all that has been said about it."""
    folder = StudyFolder(path)
    if not (images or folder.exists()):
        raise CentrumError(f"{path} is not a study yet. Give its photographs with --images.")
    source = Path(images or folder.path)
    photographs, skipped = photographs_in(source, folder.path) if images else ([], [])
    if folder.exists():
        study = folder.outline()
    else:
        folder.check_vacant()
        study = Study(folder.path.resolve().name)
    changed, understood = list[Specimen](), ""
    if table:
        names = [*(p.stem for p in photographs), *study.specimens, *study.sections]
        read = with_spreadsheet(study, table[0], replace(table[1], is_known_id=id_in(names)))
        study, changed, understood = read.study, read.changed, read.understood
    described = any(s != Specimen(id=s.id, other=s.other) for s in study.specimens.values())
    pairing = Pairing(study.specimens if table or described else None, pattern)
    new = Arrivals(folder.path, study, pairing, source if copy else None, plane, trust_dpi)
    new.take(photographs)
    if new.left_out and not (new.sections or folder.exists()):
        raise CentrumError("\n".join(["No photograph could be used.", *new.warnings]))
    sections, skipped = new.sections, [*skipped, *new.left_out]
    linked = [
        section.replace(specimen=found["specimen"])
        for section in study.sections.values()
        if section.image
        and not section.specimen
        and (found := pairing.fields(Path(section.image).stem.strip()))
    ]
    if folder.exists() and changed:
        folder.add([], changed)
        folder.configure(protocol=study.protocol)
    extend(folder, study, [*linked, *sections])
    folder.set_scales({section.id: section.mm_per_px for section in new.rescaled})
    whole = folder.outline()
    pictured = {section.specimen for section in whole.sections.values()}
    return Intake(
        path=folder.path,
        sections_added=len(sections),
        specimens=len(whole.specimens),
        images_without_specimen=tuple(s.image for s in whole.sections.values() if not s.specimen),
        specimens_without_image=tuple(name for name in whole.specimens if name not in pictured),
        files_skipped=tuple(file.relative_to(source).as_posix() for file in skipped),
        warnings=tuple(
            dict.fromkeys(
                [*study.problems, *whole.problems, *new.warnings, *_copies(folder, study, sections)]
            )
        ),
        understood=understood,
        scales={s.id: s.mm_per_px for s in (*new.rescaled, *sections) if s.mm_per_px},
    )


def id_in(names: Sequence[str]) -> Callable[[str], bool]:
    """Return a test of whether a text starts one of these names, as an id starts its photograph's."""
    starts = {words[:end] for words in map(plain_words, names) for end in range(1, len(words) + 1)}
    return lambda text: plain_words(text) in starts


def _copies(folder: StudyFolder, study: Study, new: Sequence[Section]) -> list[str]:
    """Name the new photographs that are copies of another."""
    first: dict[str, str] = {}
    pictured = [section for section in study.sections.values() if section.image and new]
    originals = {
        s.id: first.setdefault(file_digest(folder.image_path(s)), s.id) for s in (*pictured, *new)
    }
    copies = [f"{s.id} (as {originals[s.id]})" for s in new if originals[s.id] != s.id]
    text = (
        f"The same photograph twice: {some_of(copies)}. Save the wrong one as unreadable, or delete "
        "its row in sections.csv."
    )
    return [text] * bool(copies)


def extend(folder: StudyFolder, study: Study, sections: Sequence[Section]) -> None:
    """Add sections and any new specimens that they name, making the study if need be."""
    if not folder.exists():
        StudyFolder.create(folder.path, study)
    named = dict.fromkeys(section.specimen for section in sections if section.specimen)
    folder.add(sections, [Specimen(id=name) for name in named if name not in study.specimens])
