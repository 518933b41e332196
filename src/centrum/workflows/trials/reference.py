"""A reference collection, and a reader's score against it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from centrum.ageing import precision
from centrum.ageing.indices import Pair
from centrum.ageing.symmetry import SymmetryTest
from centrum.formats.folder.reference_file import REFERENCE_FILE, reference_counts
from centrum.formats.tables.writing import write_csv
from centrum.outcomes import CentrumError, Exclusion
from centrum.workflows.analyses.agreed_counts import agreed_counts, gather_animals
from centrum.workflows.analyses.sources.study import StudySource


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
    mean_difference: float
    mean_difference_se: float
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


def freeze_reference(source: StudySource, *, replace: bool = False) -> tuple[Path, int]:
    """Write today's agreed counts as the reference collection. Return its path and size."""
    path, counts = source.path / REFERENCE_FILE, agreed_counts(source.gathered)
    if path.exists() and not replace:
        raise CentrumError(f"{path} is already there. Give --replace to freeze it anew.")
    if not counts:
        raise CentrumError("No animal has an agreed count yet. See 'centrum status'.")
    write_csv(path, ["id", "count"], counts.items())
    return path, len(counts)


def score_reader(source: StudySource, reader: str) -> ReaderScore:
    """Score a reader against reference.csv or, without one, against what the others agree on."""
    study = source.study
    reference = reference_counts(source.path)
    if reference is None:
        others = [r for r in source.readings if r.reader != reader]
        reference = dict(agreed_counts(gather_animals(study, others, await_planned=False)))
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
