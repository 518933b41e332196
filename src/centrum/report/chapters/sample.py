"""The animals, and how they were read."""

from collections.abc import Mapping, Sequence

from centrum.imaging.strip import Strip
from centrum.outcomes import Exclusion, counted
from centrum.report import tables
from centrum.report.figures import sections as figures
from centrum.report.page import Block, Chapter, Picture, Summary
from centrum.study import Reading, Study, Trial


def sample(
    study: Study,
    agreed: Mapping[str, Reading],
    examples: Sequence[tuple[Strip, Reading]],
    rule: str,
    warnings: Sequence[str],
    left_out: Sequence[Exclusion],
) -> Chapter:
    """Describe the animals, and show how a few of their sections were read."""

    def span(values: Sequence[float | None]) -> str:
        known = [value for value in values if value is not None]
        if not known:
            return "-"
        least, most = min(known), max(known)
        return tables.Cell.of(f"{least:g} to {most:g}", least=least, most=most)

    rows = []
    for sex, name in (("F", "Female"), ("M", "Male"), (None, "Unknown")):
        if group := [s for s in study.specimens.values() if s.sex == sex]:
            counts = [agreed[s.id].count for s in group if s.id in agreed]
            rows.append(
                [name, len(group), span([s.length for s in group]), len(counts), span(counts)]
            )
    assisted = sum(reading.assisted for reading in agreed.values())
    account = (
        f"The study has {counted(len(study.specimens), 'animal')} and "
        f"{counted(len(study.sections), 'section')}. {_design(study)}{rule} Counts exclude the "
        f"birth mark, and radii are measured {study.protocol.radius_rule}. Proposals were "
        f"shown for {assisted} of "
        f"the {len(agreed)} agreed readings."
    )
    finding = f"{len(agreed)} of {counted(len(study.specimens), 'animal')} have an agreed count."
    blocks: list[Block] = [
        account,
        tables.table(
            "The sample",
            ["Sex", "Animals", study.protocol.length_label, "With an agreed count", "Counts"],
            rows,
        ),
    ]
    if examples:
        blocks.append(
            Picture(
                figures.sections(examples),
                "Agreed readings, straightened from the focus (left) to the edge. B is the birth mark.",
            )
        )
    return Chapter(
        "Sample", tuple(blocks), tuple(warnings), tuple(left_out), Summary((finding,), account)
    )


def _design(study: Study) -> str:
    return "".join(_of_a_trial(study, trial) for trial in study.trials if not trial.removed)


def _of_a_trial(study: Study, trial: Trial) -> str:
    shared = ", along shared axes" if trial.shared_axis else ""
    check = ", as a check on the main reader" if trial.main_reader else ""
    planned = len(trial.readers) * len(trial.sections) * trial.rounds
    made = sum(
        r.finished and r.round in trial.rounds_of(r.reader) and bool(trial.round_of(r))
        for r in study.readings
    )
    return (
        f"A blind trial set {counted(len(trial.readers), 'reader')} to read "
        f"{counted(len(trial.sections), 'section')} in {counted(trial.rounds, 'round')}{shared}{check}"
        + (f"; {made} of its {planned} reads were made. " if made < planned else ". ")
    )
