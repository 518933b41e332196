"""Animals that were marked and caught again: their bands since then, and their growth."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from centrum.ageing import validate_bands
from centrum.ageing.periodicity import INCONCLUSIVE
from centrum.formats.folder.study_folder import TAGS_FILE
from centrum.formats.tables.liberty import time_at_liberty
from centrum.formats.tables.measures import check_one_kind, length_factor
from centrum.geometry import Floats
from centrum.growth import Recaptures, TagFit, fit_ages_and_tags, fit_fabens, fit_francis
from centrum.growth.tags.recaptures import length_after
from centrum.growth.tags.with_ages import pace_of_tags
from centrum.outcomes import ALL, CentrumError, some_of
from centrum.regression import members, too_small
from centrum.report.findings import GrowthFindings
from centrum.report.life_findings import TagFindings, ValidationFindings
from centrum.workflows.analyses.sources.interface import Selection, Source
from centrum.workflows.analyses.sources.opening import open_second
from centrum.workflows.analyses.sources.study import StudySource

TAG_ROLES = ("release_length", "recapture_length", "years", "release_date", "recapture_date")
_FEWEST_IN_A_GROUP = 10
# Tags and ages that differ by less than this factor may do so for lesser reasons than periodicity.
_MISMATCH = 1.25
# This many times the median miss is about five standard deviations.
_FAR = 8
# Two samples of one species differ less in their median length, and cm and mm differ more.
_OTHER_UNIT = 5


def analyse_validation(source: Source, length: str | None = None) -> ValidationFindings:
    """Compare the bands beyond each chemical mark with the years at liberty."""
    table, labels = source.animals, source.labels()
    if isinstance(source, StudySource) and not table.candidates("release_date"):
        raise CentrumError(
            f"{source.name}: no animal has the date of a chemical tag. Give it under Details in the "
            "Study tab, and mark the tag with C."
        )
    years, released = time_at_liberty(table, source.date_order)
    bands = _bands_after_marks(source)
    sizes = (
        [length] if length else table.candidates("recapture_length") or table.candidates("length")
    )
    lengths = table.numbers(table.column(sizes[0]) if sizes else None, must_be="above zero")
    data = pd.DataFrame({"bands": bands, "years": years, "length": lengths}, labels)
    data = data[np.isfinite(bands) | np.isfinite(years) | np.isfinite(released)]
    found = validate_bands(data["bands"], data["years"], data["length"], ids=list(data.index))
    rate, assumed, warnings = found.bands_per_year, source.rule.bands_per_year, []
    if source.age_rule() and not rate.lower <= assumed <= rate.upper:
        warnings.append(
            f"Marked animals laid {rate.estimate:.2f} band pairs a year, but the ages assume "
            f"{assumed:g}. Every age and growth rate depends on this directly."
        )
    if found.p_size < 0.05:
        warnings.append(
            "The number of bands a year changes with size, so one rate does not serve all ages."
        )
    if found.verdict == INCONCLUSIVE:
        warnings.append(
            "These animals are too few, or were at liberty too briefly, to tell one band a year from two."
        )
    label = source.length_label(table.column(sizes[0])) if sizes else ""
    return ValidationFindings(found, data.dropna(subset=["bands", "years"]), label, tuple(warnings))


def _bands_after_marks(source: Source) -> Floats:
    if not isinstance(source, StudySource):
        return source.animals.numbers(
            source.animals.needed("bands_after_mark"), must_be="zero or more"
        )
    return np.array([a.tagged and a.tagged.bands_after_tag for a in source.gathered], float)


@dataclass(frozen=True)
class FrancisOptions:
    """The arguments of `centrum.growth.fit_francis`."""

    lengths: tuple[float, float] | None = None
    seasonal: bool = False
    bias: bool = False
    outliers: bool = False


def tags_of(source: Source, path: Path | None = None) -> Source | None:
    """Return the table at `path`; or a study's own tags; or the source, if it has lengths at release."""
    own = path or (source.path / TAGS_FILE if isinstance(source, StudySource) else None)
    if own and (path or own.exists()):
        tags, said = open_second(own, Selection(TAG_ROLES[:2], TAG_ROLES[2:])).like(source.filters)
        tags.warnings += said
        return tags
    return source if source.animals.candidates("release_length") else None


def analyse_tags(
    source: Source,
    growth: GrowthFindings | None = None,
    *,
    by: str | None = None,
    francis: FrancisOptions | None = None,
    bands_per_year: float | None = None,
) -> TagFindings:
    """Fit growth to tags, and set it against any `growth` from ages, which assume `bands_per_year`."""
    tags, ids, label = _recaptures(source, by, growth.length_label if growth else "")
    if growth:
        _check_one_unit(source, tags, growth)
    groups = {
        level: tags.only(rows)
        for level, rows in members(tags.group).items()
        if level == ALL or rows.sum() >= _FEWEST_IN_A_GROUP
    }
    fabens = {level: fit_fabens(own) for level, own in groups.items()}
    apart = tags.only(np.isin(tags.group, list(groups)))
    parts = vars(francis or FrancisOptions())
    by_group = fit_francis(apart, **parts) if len(groups) > 2 else {}
    whole = fit_francis(replace(tags, group=np.full(len(tags.years), "")), **parts)
    fits: dict[str, Mapping[str, TagFit]] = {"Fabens": fabens, "Francis": whole | by_group}
    warnings, paces, together = too_small(tags.group, groups), {}, {}
    warnings += _far_from_the_rest(tags, ids, fabens[ALL])
    if growth and (lacking := sorted(set(groups) - set(growth.draws))):
        warnings.append(
            f"The aged animals have no curve for {some_of(lacking)}, so those tags are compared with "
            "other animals. That alone can make their pace differ."
        )
    for level, own in groups.items() if growth else ():
        assert growth
        if level in growth.draws:
            paces[level] = pace_of_tags(own, growth.chosen_fits[level], growth.draws[level])
            rows = growth.data if level == ALL else growth.data[growth.data["group"] == level]
            with suppress(CentrumError):
                together[level] = fit_ages_and_tags(rows["age"], rows["length"], own)
    pace = paces.get(ALL)
    if (
        pace
        and not pace.lower <= 1 <= pace.upper
        and abs(np.log(pace.estimate)) > np.log(_MISMATCH)
    ):
        implied = (
            f" That would fit {pace.estimate * bands_per_year:.1f} band pairs a year."
            if bands_per_year
            else ""
        )
        warnings.append(
            f"Tagged animals grow {pace.estimate:.2f} times as fast as the curve from ages says. The usual "
            f"cause is a wrong number of bands a year; tags can also slow growth.{implied}"
        )
    warnings += [
        f"{level}, {name}: {fit.problem}"
        for name, own in (fits | {"ages and tags": together}).items()
        for level, fit in own.items()
        if fit.problem
    ]
    warnings += [
        f"Growth from ages: {text}" for text in (growth.chosen_fits[ALL].warnings if growth else ())
    ]
    return TagFindings(
        fabens,
        fits["Francis"],
        together,
        paces,
        label,
        tags.exclusions,
        tuple(warnings),
        tags,
        growth,
    )


def _check_one_unit(source: Source, tags: Recaptures, growth: GrowthFindings) -> None:
    tagged, aged = np.median(tags.release_length), growth.data["length"].median()
    if max(tagged / aged, aged / tagged) > _OTHER_UNIT:
        raise CentrumError(
            f"{source.name}: the tagged animals are about {tagged:.0f} long, and the aged ones {aged:.0f}. "
            "Put the unit in the heading of each column of lengths, as in 'release TL (cm)'."
        )


def _far_from_the_rest(tags: Recaptures, ids: np.ndarray, fit: TagFit) -> list[str]:
    """Name the animals whose growth misses the fit by many times the usual miss."""
    if fit.problem:
        return []
    linf, k = (np.array(fit.parameters[name].estimate) for name in ("linf", "k"))
    misses = np.abs(tags.recapture_length - length_after(tags.release_length, tags.years, linf, k))
    far = misses > np.maximum(_FAR * np.median(misses), 0.1 * tags.release_length)
    said = (
        f"Growth far from the rest: {some_of(ids[far].tolist())}. Check them, or give --outliers."
    )
    return [said] * bool(far.any())


def _recaptures(
    source: Source, by: str | None, aged_label: str
) -> tuple[Recaptures, np.ndarray, str]:
    """Return the tags in the unit of the aged animals, if both are known; their ids; and the unit's label."""
    table = source.animals
    first = table.needed("release_length")
    last = (
        source.length_column(None)
        if isinstance(source, StudySource)
        else table.needed("recapture_length")
    )
    label = source.length_label(last)
    check_one_kind(first, label)
    unit = table.unit(last) or None
    scale = length_factor(label, aged_label) if aged_label else 1.0
    lengths = [scale * table.numbers(own, must_be="above zero", unit=unit) for own in (first, last)]
    years, released = time_at_liberty(table, source.date_order)
    tagged = np.isfinite(lengths[0]) | (not isinstance(source, StudySource))
    tags = Recaptures.of(
        *(own[tagged] for own in (*lengths, years)),
        released=released[tagged],
        groups=np.array(source.groups(by))[tagged],
        ids=np.array(source.labels())[tagged].tolist(),
    )
    ids = np.array(source.labels())[tagged & np.isfinite(lengths[0] + lengths[1] + years)]
    return tags, ids, aged_label or "Length" + f" ({unit})" * bool(unit)
