"""A study or a table, in the layouts that other tools want. To add one, add its entry to LAYOUTS."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from centrum.formats.exporters.ageing_error import write_ageing_error
from centrum.formats.exporters.imagej import write_rois
from centrum.formats.files import write_atomically
from centrum.formats.folder.file_names import readable_name, safe_name
from centrum.formats.images.turning import rotation_tag
from centrum.formats.tables.length_frequencies import Binning, write_frequencies
from centrum.formats.tables.periodicity import PERIODICITY, periodicity_cell
from centrum.formats.tables.radii import by_unit, reading_keys
from centrum.formats.tables.workbook_writing import number_or_text, write_workbook
from centrum.formats.tables.writing import write_frame
from centrum.outcomes import CentrumError, Exclusion, by_reason, some_of
from centrum.regression import complete
from centrum.workflows.analyses.agreed_counts import read_name
from centrum.workflows.analyses.catch import read_catch
from centrum.workflows.analyses.radii import agreed_radii
from centrum.workflows.analyses.sources.interface import Source
from centrum.workflows.analyses.sources.study import StudySource
from centrum.workflows.publishing.output_files import export_figure, output_path


@dataclass(frozen=True)
class Request:
    """What to export, and the options that some layouts use."""

    source: Source
    reads: Sequence[str] = ()
    age: str | None = None
    binning: Binning = field(default_factory=Binning)
    progress: Callable[[int, int], object] = lambda done, total: None


@dataclass(frozen=True)
class Exported:
    """`about` states the units and conventions. It is also written beside a file that cannot hold it."""

    path: Path
    about: str
    exclusions: tuple[Exclusion, ...] = ()


Written = tuple[str, Sequence[Exclusion]]
_TIDY = "Band 0 is the birth mark, and counts exclude it. Units are in the names of the columns."


def _tidy(request: Request) -> pd.DataFrame:
    """A study's radii say what their lengths and ages are. A table's are made to."""
    source, chosen = request.source, request.binning.length
    radii = source.radii(chosen)
    if isinstance(source, StudySource):
        return radii
    if radii["length"].notna().any():
        radii["length_type"] = source.length_label(source.length_column(chosen))
    if not source.age_rule(request.age):
        radii["age"] = radii["id"].map(source.by_id(source.ages(request.age).tolist()))
    if source.rule.bands_per_year != 1:
        radii[PERIODICITY] = periodicity_cell(source.rule)
    return radii


def _radii(request: Request, path: Path) -> Written:
    write_frame(path, by_unit(_tidy(request), "radius", "edge_radius"))
    return _TIDY, ()


def _with_increments(request: Request) -> pd.DataFrame:
    radii = _tidy(request)
    of_reading = radii.groupby(reading_keys(radii), dropna=False)
    before = of_reading["radius"].shift().where(of_reading["band"].diff() == 1)
    radii["increment"] = radii["radius"] - before.mask(
        (of_reading.cumcount() == 0) & (radii["band"] <= 1), 0
    )
    radii["margin"] = radii["edge_radius"] - of_reading["radius"].transform("max")
    return by_unit(radii, "radius", "edge_radius", "increment", "margin")


def _increments(request: Request, path: Path) -> Written:
    write_frame(path, _with_increments(request))
    return (
        f"{_TIDY} The first increment is from the focus; the margin is from the last mark to the edge.",
        (),
    )


def _rfishbc(request: Request, path: Path, *, wide: bool) -> Written:
    source = request.source
    radii, exclusions = agreed_radii(source, request.binning.length)
    exclusions += [
        Exclusion(name, "no radii") for name in radii["id"][radii["edge_radius"].isna()].unique()
    ]
    radii = radii.dropna(subset="edge_radius")
    bands = radii[radii["band"] > 0]
    animals = radii.drop_duplicates("id").assign(
        reading=radii.get("reader", "1"),
        agecap=lambda a: a["id"].map(bands.groupby("id")["band"].max()).fillna(0),
    )
    animals = animals.rename(columns={"edge_radius": "radcap", "length": "lencap"}).sort_values(
        "id"
    )
    if wide:
        columns = bands.pivot(index="id", columns="band", values="radius").rename(
            columns=lambda band: f"rad{band:g}"
        )
        table = (
            animals[["id", "reading", "agecap", "radcap"]]
            .join(columns, on="id")
            .assign(lencap=animals["lencap"])
        )
    else:
        table = animals[["id", "reading", "agecap", "radcap", "lencap"]].merge(
            bands[["id", "band", "radius"]], "left", "id"
        )
        table = table.rename(columns={"band": "ann", "radius": "rad"})[
            ["id", "reading", "agecap", "ann", "rad", "radcap", "lencap"]
        ]
    write_frame(path, table)
    unit = next(filter(None, radii["unit"]), "the table's own unit")
    return (
        f"One agreed reading an animal. Radii are in {unit}. The birth mark is left out: ann "
        "1 is the first band beyond it, and agecap is the count.",
        source.explained(exclusions),
    )


def _counts(request: Request) -> pd.DataFrame:
    found = request.source.reads(request.reads)
    return found.counts.assign(assisted=found.assisted) if found.assisted.any() else found.counts


def _fsa(request: Request, path: Path) -> Written:
    counts = _counts(request)
    if (ids := request.source.animals.role("id")) is not None:
        counts.index = pd.Index(request.source.animals.text(ids))
    write_frame(path, counts.rename_axis("id").reset_index())
    return (
        "A row an animal and a column a read. Counts exclude the birth mark; an empty cell "
        "is unread or unreadable.",
        (),
    )


def _ageing_error(request: Request, path: Path) -> Written:
    found = request.source.reads(request.reads)
    counts = found.counts[~found.assisted]
    write_ageing_error(path, counts)
    lacking = [
        Exclusion(name, "fewer than two reads") for name in counts.index[counts.count(axis=1) < 2]
    ]
    lacking += [
        Exclusion(name, "proposals were shown") for name in found.counts.index[found.assisted]
    ]
    return (
        f"Counts exclude the birth mark. The readers, in order: {', '.join(counts.columns)}.",
        lacking,
    )


def _age_length(request: Request, path: Path) -> Written:
    source = request.source
    ages = source.ages(request.age)
    column = source.length_column(request.binning.length)
    lengths = source.animals.numbers(column, must_be="above zero")
    kept, exclusions = complete({"age": ages, "length": lengths}, source.labels())
    table = pd.DataFrame({"Age": ages, "Length": lengths})
    if source.animals.find("sex"):
        # BayesGrowth refuses a missing value in any column.
        table["Sex"] = [sex or "U" for sex in source.groups("sex")]
    write_frame(path, table[kept])
    label = "" if isinstance(source, StudySource) else f"Length is {source.length_label(column)}."
    parts = "Age is in years from birth.", source.age_rule(request.age), label
    return " ".join(filter(None, parts)), source.explained(exclusions)


def _frequencies(request: Request, path: Path) -> Written:
    catch = read_catch(request.source, request.binning)
    write_frequencies(path, catch.frequencies)
    return (
        f"Classes of {catch.length_label} are {catch.frequencies.width:g} wide, and hold their lower limit.",
        catch.exclusions,
    )


def _rois(request: Request, path: Path) -> Written:
    source = request.source
    if not isinstance(source, StudySource):
        raise CentrumError("ROIs need a study, as a table holds no positions.")
    for reading in (reading for reading in source.readings if reading.has_axis):
        write_rois(
            path
            / safe_name(reading.reader)
            / str(reading.round)
            / f"{safe_name(reading.section)}_RoiSet.zip",
            reading,
        )
    read = dict.fromkeys(source.study.sections[r.section] for r in source.readings if r.has_axis)
    if tagged := [s.id for s in read if s.image and rotation_tag(source.folder.image_path(s))]:
        source.warnings.append(
            f"The photographs of {some_of(tagged)} have a rotation tag (EXIF). The ROIs fit the pixels "
            "as stored. If ImageJ shows such a photograph turned, turn it back first."
        )
    lacking = [Exclusion(r.section, "no axis") for r in source.readings if not r.has_axis]
    return "Positions are in pixels. The point sets are named birth, band and check.", lacking


def _figures(request: Request, path: Path) -> Written:
    source = request.source
    if not isinstance(source, StudySource):
        raise CentrumError("Figures need a study, as a table holds no photographs.")
    sections = list(dict.fromkeys(r.section for r in source.readings if r.has_axis))
    lacking, taken = [], set[str]()
    for done, section in enumerate(sections):
        request.progress(done, len(sections))
        reading, animal = source.reading_of(section), source.study.sections[section].specimen
        parts = [animal] * (animal.casefold() not in section.casefold()) + [
            section,
            read_name(reading),
        ]
        taken.add((name := readable_name(" ".join(parts), taken)).casefold())
        try:
            export_figure(source.folder, source.study, reading, path / f"{name}.png")
        except CentrumError as error:
            lacking.append(Exclusion(section, str(error)))
    return (
        "Each section has its agreed reading, if any. F is the focus and BM the birth mark.",
        lacking,
    )


def _workbook(request: Request, path: Path) -> Written:
    source = request.source
    sheets = {"radii": _with_increments(request)}
    if isinstance(source, StudySource):
        sheets["animals"] = pd.DataFrame(
            {name: value for name, value in a.specimen if name != "other"}
            | {"count": a.agreed and a.agreed.count, "age": a.age, "reason": a.reason}
            | {f"count by {name}": reading.count for name, reading in a.reads.items()}
            | {
                k: v
                for r in filter(None, (*a.reads.values(), a.agreed))
                for k, v in source.measures(r).items()
            }
            | (source.tag(a.tagged) if a.tagged else {})
            for a in source.gathered
        ).join(
            pd.DataFrame(a.specimen.other for a in source.gathered)
            .map(number_or_text, "ignore")
            .add_prefix("other_")
        )
        sheets["sections"] = pd.DataFrame(
            dict(section) for section in source.study.sections.values()
        )
    sheets["about"] = pd.DataFrame(
        {"about": [_about(request, _TIDY), source.age_rule(), *source.warnings]}
    )
    write_workbook(path, sheets)
    return _TIDY, ()


@dataclass(frozen=True)
class Layout:
    """A layout that `speaks_for_itself` holds its own units and conventions."""

    file_name: str
    write: Callable[[Request, Path], Written]
    speaks_for_itself: bool = False


LAYOUTS = {
    "radii": Layout("radii.csv", _radii, True),
    "increments": Layout("increments.csv", _increments, True),
    "workbook": Layout("workbook.xlsx", _workbook, True),
    "rfishbc": Layout("rfishbc.csv", lambda request, path: _rfishbc(request, path, wide=False)),
    "rfishbc-wide": Layout(
        "rfishbc-wide.csv", lambda request, path: _rfishbc(request, path, wide=True)
    ),
    "fsa": Layout("reads.csv", _fsa),
    "age-length": Layout("age-length.csv", _age_length),
    "ageingerror": Layout("ageingerror.dat", _ageing_error),
    "frequencies": Layout("frequencies.csv", _frequencies),
    "rois": Layout("rois", _rois),
    "figures": Layout("figures", _figures, True),
}


def export(layout: str, request: Request, out: str | Path | None = None) -> Exported:
    """Write one of LAYOUTS, by default into the study's folder or beside the table."""
    if layout not in LAYOUTS:
        raise CentrumError(f"There is no layout '{layout}'. Choose from: {', '.join(LAYOUTS)}.")
    chosen = LAYOUTS[layout]
    path = output_path(request.source, out, chosen.file_name)
    words, exclusions = chosen.write(request, path)
    about = _about(request, words)
    if not chosen.speaks_for_itself:
        lines = [
            about,
            *(
                f"Left out, {reason}: {', '.join(ids)}"
                for reason, ids in by_reason(exclusions).items()
            ),
        ]
        write_atomically(path.with_name(f"{path.stem}-about.txt"), "\n".join([*lines, ""]).encode())
    return Exported(path, about, tuple(exclusions))


def _about(request: Request, words: str) -> str:
    source, parts = request.source, ["Simulated data."] * request.source.simulated + [words]
    if isinstance(source, StudySource):
        parts.append(
            f"Radii are measured {source.study.protocol.radius_rule}. Lengths are "
            f"{source.length_label(source.length_column(request.binning.length))}."
        )
    return " ".join(parts)
