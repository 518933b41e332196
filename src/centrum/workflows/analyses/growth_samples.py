"""The lengths at age that growth curves are fitted to."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from centrum.growth import (
    BackCalculation,
)
from centrum.growth.curves.sample import Sample
from centrum.outcomes import ALL, CentrumError, Exclusion
from centrum.regression import members
from centrum.workflows.analyses.growth_options import GrowthOptions
from centrum.workflows.analyses.radii import agreed_radii
from centrum.workflows.analyses.sources.interface import Source

Prepared = tuple[pd.DataFrame, dict[str, Sample], list[Exclusion], list[str]]


def observed(source: Source, length: str, options: GrowthOptions) -> Prepared:
    """Return the rows, each group's sample, who is left out, and any warnings."""
    table = source.animals
    weights = (
        table.numbers(table.column(options.weights, option="--weights"), must_be="zero or more")
        if options.weights
        else 1.0
    )
    data = pd.DataFrame(
        {
            "id": source.labels(),
            "age": source.ages(options.age),
            "length": table.numbers(length, must_be="above zero"),
            "group": source.groups(options.by),
            "weight": weights,
        }
    )
    names = table.text(table.role("id"))
    animals = np.array([name or label for name, label in zip(names, data["id"], strict=True)])
    read_ages = source.read_ages(options.reads) if options.reads else None
    if read_ages is not None:
        _check_reads_are_ages(data["age"].to_numpy(), read_ages)
    samples = {
        level: Sample.of(
            data["age"][rows],
            data["length"][rows],
            weights=data["weight"][rows],
            ids=list(data["id"][rows]),
            animals=animals[rows],
            error=options.error,
            read_ages=None if read_ages is None else read_ages[rows],
        )
        for level, rows in members(data["group"]).items()
    }
    samples = {
        level: replace(sample, exclusions=source.explained(sample.exclusions))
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
        sample = Sample.of(used["age"], used["length"], animals=animal[kept], error=options.error)
        lengths_for = partial(_lengths_again, result, np.unique(animal[kept]), kept)
        samples[level], frames[level] = replace(sample, lengths_for=lengths_for), used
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


def _check_reads_are_ages(ages: np.ndarray, reads: np.ndarray) -> None:
    both = ~np.isnan(reads + ages[:, None])
    agreed, read = np.broadcast_to(ages[:, None], reads.shape)[both].sum(), reads[both].sum()
    if abs(read - agreed) > 0.25 * agreed:
        raise CentrumError(
            "The reads are far from the ages on the whole, so they cannot stand in for them. Give "
            "--reads columns of ages in years, not of counts."
        )


def _lengths_again(
    result: BackCalculation, present: np.ndarray, kept: np.ndarray, drawn: np.ndarray
) -> np.ndarray:
    times = np.ones(result.n, int)
    times[present] = drawn
    return result.again(times)[kept]
