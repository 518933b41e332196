"""Precision within and between readers and techniques, and a reader's score against a reference."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from centrum.ageing import Precision, precision
from centrum.ageing.agreement import WAITING
from centrum.ageing.indices import Pair
from centrum.ageing.symmetry import SymmetryTest
from centrum.formats.table_files import read_table, write_csv
from centrum.outcomes import CentrumError, Exclusion
from centrum.study import Reading
from centrum.study.reading import CONSENSUS
from centrum.workflows.agreed import Animal, gather_animals, read_name
from centrum.workflows.study_source import StudySource

REFERENCE_FILE = "reference.csv"


@dataclass(frozen=True)
class TechniqueResult:
    """`percent_accepted` is of the animals whose reads are all in: those that got an agreed count."""

    n: int
    percent_accepted: float
    precision: Precision | None


@dataclass(frozen=True)
class TrialResults:
    """Precision for each reader across rounds, each round across readers, and each technique.

    `technique_differences` compare the agreed counts of animals prepared both ways.
    """

    within_readers: Mapping[str, Precision]
    between_readers: Mapping[int, Precision]
    techniques: Mapping[str, TechniqueResult]
    technique_differences: tuple[Pair, ...]
    assisted: bool
    exclusions: tuple[Exclusion, ...]


@dataclass(frozen=True)
class Sitting:
    """One reader's counts in one round and month, against the reference."""

    round: int
    month: str
    n: int
    ape: float
    acv: float
    percent_agreement: float
    percent_within_1: float
    bias: float
    bias_se: float
    evans_hoenig: SymmetryTest

    @property
    def label(self) -> str:
        """The sitting's name in a table or on an axis."""
        return f"{self.month} round {self.round}".strip()


@dataclass(frozen=True)
class ReaderScore:
    """A reader against the reference collection. `counts` has a column for each."""

    reader: str
    overall: Pair
    sittings: tuple[Sitting, ...]
    counts: pd.DataFrame
    exclusions: tuple[Exclusion, ...]


def trial_results(source: StudySource, *, bootstrap: int = 1000, seed: int = 0) -> TrialResults:
    """Break a study's precision down. Assisted readings are used only if all readings are."""
    study = source.study
    own = [r for r in source.readings if r.reader != CONSENSUS]
    assisted = bool(own) and all(r.assisted for r in own)
    apart = [
        Exclusion(f"{r.section} ({read_name(r)})", "proposals were shown")
        for r in own
        if r.assisted != assisted
    ]
    own = [r for r in own if r.assisted == assisted]

    def of(readings: Sequence[Reading]) -> Precision | None:
        names = sorted({read_name(reading) for reading in readings})
        animals = [animal for animal in gather_animals(study, readings) if animal.reads]
        if len(names) < 2 or not animals:
            return None
        counts = pd.DataFrame(
            [{name: r.count for name, r in a.reads.items()} for a in animals],
            columns=names,
            dtype=float,
        )
        return precision(counts, [a.specimen.id for a in animals], bootstrap=bootstrap, seed=seed)

    within = {
        name: of([r for r in own if r.reader == name]) for name in sorted({r.reader for r in own})
    }
    between = {
        number: of([r for r in own if r.round == number])
        for number in sorted({r.round for r in own})
    }
    techniques, agreed = {}, {}
    for technique in sorted({study.sections[r.section].technique for r in own} - {""}):
        readings = [r for r in own if study.sections[r.section].technique == technique]
        animals = [a for a in gather_animals(study, readings) if a.reads and a.reason != WAITING]
        agreed[technique] = _agreed_counts(animals)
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
    )


def freeze_reference(source: StudySource, *, replace: bool = False) -> tuple[Path, int]:
    """Write today's agreed counts as the reference collection. Return its path and size."""
    path, counts = source.path / REFERENCE_FILE, _agreed_counts(source.gathered)
    if path.exists() and not replace:
        raise CentrumError(f"{path} is already there. Give --replace to freeze it anew.")
    if not counts:
        raise CentrumError("No animal has an agreed count yet. See 'centrum status'.")
    write_csv(path, ["id", "count"], counts.items())
    return path, len(counts)


def score_reader(source: StudySource, reader: str) -> ReaderScore:
    """Score a reader against reference.csv or, without one, against what the others agree on."""
    study = source.study
    if (source.path / REFERENCE_FILE).exists():
        table = read_table(source.path / REFERENCE_FILE)
        known = table.numbers(table.column("count"), must_be="zero or more")
        reference = dict(zip(table.ids(table.column("id")), known, strict=True))
    else:
        others = [r for r in source.readings if r.reader != reader]
        reference = dict(_agreed_counts(gather_animals(study, others, await_planned=False)))
    rows, exclusions = [], []
    for animal in gather_animals(
        study, [r for r in study.readings if r.finished and r.reader == reader]
    ):
        for reading in animal.reads.values():
            truth = reference.get(animal.specimen.id, np.nan)
            if np.isnan(truth) or reading.count is None or reading.assisted:
                reason = (
                    "no reference count"
                    if np.isnan(truth)
                    else "unreadable"
                    if reading.unreadable
                    else "proposals were shown"
                )
                exclusions.append(Exclusion(reading.section, reason))
            else:
                rows.append(
                    (
                        reading.round,
                        f"{reading.saved_at:%Y-%m}" if reading.saved_at else "",
                        truth,
                        reading.count,
                    )
                )
    if not rows:
        raise CentrumError(
            f"'{reader}' has no unassisted count of an animal with a reference count. Check the name."
        )
    counts = pd.DataFrame(rows, columns=["_round", "_month", "the reference", reader])
    sittings = []
    for (month, round), group in counts.groupby(["_month", "_round"]):
        pair = precision(group.iloc[:, 2:]).pairs[0]
        indices = (pair.n, pair.ape, pair.acv, pair.percent_agreement, pair.percent_within_1)
        se = float((group[reader] - group["the reference"]).sem())
        sittings.append(
            Sitting(int(round), month, *indices, pair.mean_difference, se, pair.evans_hoenig)
        )
    counts = counts.iloc[:, 2:]
    return ReaderScore(
        reader, precision(counts).pairs[0], tuple(sittings), counts, tuple(exclusions)
    )


def _agreed_counts(animals: Sequence[Animal]) -> dict[str, int]:
    return {
        a.specimen.id: a.agreed.count for a in animals if a.agreed and a.agreed.count is not None
    }
