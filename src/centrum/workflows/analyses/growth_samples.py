"""The lengths at age that growth curves are fitted to."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from centrum.growth import (
    BackCalculation,
)
from centrum.growth.curves.sample import Sample
from centrum.growth.curves.unknown_ages import readers_cv
from centrum.outcomes import ALL, CentrumError, Exclusion
from centrum.regression import members
from centrum.workflows.analyses.growth_options import GrowthOptions
from centrum.workflows.analyses.radii import agreed_radii
from centrum.workflows.analyses.sources.interface import Source

Prepared = tuple[pd.DataFrame, dict[str, Sample], list[Exclusion], list[str]]

# In years. If every reader is further than this from the ages, on one side, that is not readers' error.
_MOST_OFFSET = 0.3


def observed(source: Source, length: str, options: GrowthOptions) -> Prepared:
    """Return the rows, each group's sample, who is left out, and any warnings."""
    table = source.animals
    weights = (
        table.numbers(table.column(options.weights, option="--weights"), must_be="zero or more")
        if options.weights
        else 1.0
    )
    read_ages = source.read_ages(options.reads) if options.reads else None
    data = pd.DataFrame(
        {
            "id": source.labels(),
            "age": source.ages(options.age)
            if read_ages is None
            else _ages(source, options, read_ages),
            "length": table.numbers(length, must_be="above zero"),
            "group": source.groups(options.by),
            "weight": weights,
        }
    )
    names = table.text(table.role("id"))
    animals = np.array([name or label for name, label in zip(names, data["id"], strict=True)])
    flat = readers_cv(read_ages) if read_ages is not None and options.true_ages == "flat" else None
    if "l0" in options.share:
        # Animals of age 0 tell only of the length at birth, so any group may hold those that have none.
        first = min(filter(None, data["group"]), default="")
        data.loc[(data["group"] == "") & (data["age"] == 0), "group"] = first
    samples = {
        level: Sample.of(
            data["age"][rows],
            data["length"][rows],
            weights=data["weight"][rows],
            ids=list(data["id"][rows]),
            animals=animals[rows],
            read_ages=None if read_ages is None else read_ages[rows],
        )
        for level, rows in members(data["group"]).items()
    }
    samples = {
        level: replace(sample, exclusions=source.explained(sample.exclusions), reader_cv=flat)
        for level, sample in samples.items()
    }
    return data[data["weight"] > 0].dropna(), samples, list(samples[ALL].exclusions), []


def back_calculated(source: Source, length: str, options: GrowthOptions) -> Prepared:
    """Each group has its own regression on radius, which every resample of the group makes again."""
    if options.weights or options.age:
        raise CentrumError(
            "Back-calculated lengths take their ages from the bands. Leave out --age and --weights."
        )
    radii, exclusions = agreed_radii(source, length)
    group_of = source.by_id(source.groups(options.by))
    samples, frames, warnings = {}, {}, []
    for level, own in members(radii["id"].map(group_of)).items():
        try:
            result = options.backcalc.of(radii[own])
        except CentrumError as error:
            if level == ALL:
                raise
            warnings.append(f"{level}: {error}")
            continue
        rows = result.rows.assign(
            age=source.band_ages(result.rows["band"]),
            weight=1.0,
            group=result.rows["id"].map(group_of),
        )
        wanted = ~rows.duplicated("id", keep="last") | (options.lengths == "back-calculated")
        kept = (wanted & ~rows["impossible"]).to_numpy()
        used = rows[kept]
        animal = pd.factorize(rows["id"])[0]
        sample = Sample.of(used["age"], used["length"], animals=animal[kept])
        lengths_for = partial(_lengths_again, result, np.unique(animal[kept]), kept)
        rival = None if result.rival is None else result.rival[kept]
        samples[level] = replace(sample, lengths_for=lengths_for, rival_lengths=rival)
        frames[level] = used
        if level == ALL:
            impossible = rows[wanted & rows["impossible"]]
            exclusions += [
                *result.exclusions,
                *(
                    Exclusion(f"{r.id} band {r.band}", "impossible length")
                    for r in impossible.itertuples()
                ),
            ]
        warnings += result.warnings
    apart = [frame for level, frame in frames.items() if level != ALL]
    data = pd.concat(
        [frames[ALL][~frames[ALL]["group"].isin(list(frames))], *apart], ignore_index=True
    )
    return data[["id", "age", "length", "group", "weight"]], samples, exclusions, warnings


def _ages(source: Source, options: GrowthOptions, reads: np.ndarray) -> np.ndarray:
    """An animal on which the readers did not agree has no age, and most needs to be counted."""
    middle = pd.DataFrame(reads).median(axis=1).to_numpy()
    if not options.age and not source.age_rule() and len(source.animals.candidates("age")) != 1:
        return middle
    given = source.ages(options.age)
    _check_reads_are_ages(given, reads)
    return np.where(np.isnan(given), middle, given)


def _check_reads_are_ages(ages: np.ndarray, reads: np.ndarray) -> None:
    both = ~np.isnan(reads + ages[:, None])
    agreed, read = np.broadcast_to(ages[:, None], reads.shape)[both].sum(), reads[both].sum()
    if abs(read - agreed) > 0.25 * agreed:
        raise CentrumError(
            "The reads are far from the ages on the whole, so they cannot stand in for them. Give "
            "--reads columns of ages in years, not of counts; or give --bands-per-year."
        )
    offsets = pd.DataFrame(reads - ages[:, None]).median().dropna()
    if len(offsets) and (offsets.min() > _MOST_OFFSET or offsets.max() < -_MOST_OFFSET):
        raise CentrumError(
            f"The reads differ from the ages by about {offsets.mean():+.1f}, as if only one of them counts "
            "the birth mark or parts of a year. Give --reads columns that are ages in the same way."
        )


def _lengths_again(
    result: BackCalculation, present: np.ndarray, kept: np.ndarray, drawn: np.ndarray
) -> np.ndarray:
    times = np.ones(result.n, int)
    times[present] = drawn
    return result.again(times)[kept]
