"""Precision within and between readers, and by technique."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
import pandas as pd

from centrum.ageing import Precision, precision
from centrum.ageing.agreement import WAITING
from centrum.ageing.indices import Pair
from centrum.outcomes import Exclusion
from centrum.study import Reading, Trial
from centrum.study.reading import CONSENSUS
from centrum.workflows.analyses.agreed_counts import (
    agreed_counts,
    gather_animals,
    read_name,
    rule_of,
)
from centrum.workflows.analyses.sources.study import StudySource


@dataclass(frozen=True)
class TechniqueResult:
    """`percent_accepted` is of the animals whose reads are all in: those that got an agreed count."""

    n: int
    percent_accepted: float
    precision: Precision | None


@dataclass(frozen=True)
class TrialResults:
    """Precision for each reader across rounds, each round across readers, and each technique.

    `technique_differences` compare the agreed counts of animals prepared both ways. `pairs`
    compares every two reads on the animals that both have, proposals or not. `counts` has the
    reads that were used, with a row for each animal.
    """

    within_readers: Mapping[str, Precision]
    between_readers: Mapping[int, Precision]
    techniques: Mapping[str, TechniqueResult]
    technique_differences: tuple[Pair, ...]
    assisted: bool
    exclusions: tuple[Exclusion, ...]
    pairs: tuple[Pair, ...]
    counts: pd.DataFrame = field(repr=False)


def trial_results(
    source: StudySource, trial: Trial | None = None, *, bootstrap: int = 1000, seed: int = 0
) -> TrialResults:
    """Break down the precision of a trial's reads, or of a whole study's.

    Assisted readings are used only if the others give nothing to compare.
    """
    study, sections = source.study, set(trial.sections if trial else source.study.sections)
    every = [r for r in source.readings if r.reader != CONSENSUS and r.section in sections]
    rereads = trial is not None and rule_of(trial, study.protocol)[0] == "reread"

    def round_of(reading: Reading) -> int | None:
        return trial.round_of(reading, rereads=rereads) if trial else reading.round

    own = [reading for reading in every if round_of(reading)]
    alone = Counter(study.sections[r.section].specimen for r in own if not r.assisted)
    assisted = any(r.assisted for r in own) and max(alone.values(), default=0) < 2
    apart = [
        Exclusion(f"{r.section} ({read_name(r)})", "proposals were shown")
        for r in own
        if r.assisted and not assisted
    ]
    own = [r for r in own if assisted or not r.assisted]

    def counts_of(readings: Sequence[Reading]) -> pd.DataFrame:
        animals = [animal for animal in gather_animals(study, readings) if animal.reads]
        return pd.DataFrame(
            [{name: r.count for name, r in a.reads.items()} for a in animals],
            [a.specimen.id for a in animals],
            sorted({read_name(reading) for reading in readings}),
            dtype=float,
        )

    def of(readings: Sequence[Reading]) -> Precision | None:
        counts = counts_of(readings)
        if len(counts.columns) < 2 or counts.empty:
            return None
        return precision(counts, list(counts.index), bootstrap=bootstrap, seed=seed)

    within = {
        name: of([r for r in own if r.reader == name]) for name in sorted({r.reader for r in own})
    }
    between = {
        number: of([r for r in own if round_of(r) == number])
        for number in sorted({round_of(r) or 0 for r in own})
    }
    techniques, agreed = {}, {}
    for technique in sorted({study.sections[r.section].technique for r in own} - {""}):
        readings = [r for r in own if study.sections[r.section].technique == technique]
        animals = [a for a in gather_animals(study, readings) if a.reads and a.reason != WAITING]
        agreed[technique] = agreed_counts(animals)
        accepted = 100 * len(agreed[technique]) / len(animals) if animals else np.nan
        techniques[technique] = TechniqueResult(len(animals), accepted, of(readings))
    side_by_side = pd.DataFrame(agreed, dtype=float)
    differences = (precision(side_by_side[list(two)]).pairs[0] for two in combinations(agreed, 2))
    return TrialResults(
        {name: result for name, result in within.items() if result},
        {number: result for number, result in between.items() if result},
        techniques if len(techniques) > 1 else {},
        tuple(pair for pair in differences if pair.n),
        assisted,
        tuple(apart),
        tuple(pair for pair in compared.pairs if pair.n) if (compared := of(every)) else (),
        counts_of(own),
    )
