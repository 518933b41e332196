"""Measure the proposer against a lab's own readers, and fit it to them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from numpy.typing import NDArray

from centrum.formats import read_image
from centrum.formats.learned_file import LEARNED_FILE, write_learned
from centrum.geometry import Axis, Floats
from centrum.imaging import propose
from centrum.imaging.bands.evidence import Polarity
from centrum.imaging.bands.learned import OUTDATED
from centrum.imaging.bands.learning import Example, Learning, learn
from centrum.imaging.bands.scoring import Score, score
from centrum.outcomes import CentrumError, Exclusion, counted
from centrum.study import Reading
from centrum.workflows.analyses.sources.study import StudySource
from centrum.workflows.proposing.hints import StudyHints
from centrum.workflows.publishing.output_files import output_path

_MOST_EXAMPLES = 120


@dataclass(frozen=True)
class Scoring:
    """The proposer's agreement with readers, along the readers' own axes."""

    score: Score
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Tuning:
    """What was learned, and where it was written."""

    learning: Learning
    path: Path
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]


def score_study(
    source: StudySource, *, polarity: Polarity = "auto", learned: Path | None = None
) -> Scoring:
    """Score proposals against one reading of each section, made without seeing any."""
    hints = StudyHints(source.folder, source.study, learned)
    chosen = _one_per_section(source, [r for r in source.readings if not r.assisted])
    sections = {reading.section for reading in chosen}
    assisted = dict.fromkeys(
        r.section for r in source.readings if r.assisted and r.section not in sections
    )
    exclusions = [Exclusion(name, "read with proposals shown") for name in assisted]
    read, proposed = [], []
    for reading, image in _with_images(source, chosen, exclusions):
        own = hints.of(source.study.sections[reading.section], polarity)
        own = replace(own, birth_mark=0 in reading.band_numbers)
        read.append(_distances(reading, birth_mark=False))
        proposed.append(Axis(reading.axis).along(propose(image, reading.axis, hints=own).bands))
    if not read:
        raise CentrumError(
            f"{source.path}: no finished reading has marks placed without proposals. "
            "Read some sections unassisted first."
        )
    flattered = (
        "Learned weights are in use. If they were fitted to these readings this score flatters them; "
        "'centrum learn' gives a fair one."
    )
    weights = hints.common.learned
    warnings = (OUTDATED if weights.outdated else flattered,) if weights and weights.better else ()
    return Scoring(score(read, proposed), tuple(exclusions), warnings)


def learn_study(
    source: StudySource,
    out: str | Path | None = None,
    *,
    seed: int = 0,
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> Tuning:
    """Fit the proposer to a study's finished readings, and write the weights."""
    path = output_path(source, out, LEARNED_FILE)
    chosen = _one_per_section(source, source.readings)
    birth_mark = 2 * sum(0 in reading.band_numbers for reading in chosen) > len(chosen)
    exclusions = [
        Exclusion(r.section, "no birth mark")
        for r in chosen
        if birth_mark and 0 not in r.band_numbers
    ]
    chosen = [r for r in chosen if not birth_mark or 0 in r.band_numbers]
    stride = max(1, -(-len(chosen) // _MOST_EXAMPLES))
    exclusions += [Exclusion(r.section, "not needed") for i, r in enumerate(chosen) if i % stride]
    examples: list[Example] = []
    for reading, image in _with_images(source, chosen[::stride], exclusions):
        progress(len(examples), len(chosen[::stride]) + 1)
        animal = source.study.sections[reading.section].specimen or reading.section
        marks = _distances(reading, birth_mark=birth_mark)
        examples.append(Example.of(animal, image, reading.axis, marks, birth_mark=birth_mark))
    learning = learn(examples, birth_mark=birth_mark, seed=seed)
    progress(1, 1)
    write_learned(path, learning)
    warnings = []
    if assisted := sum(reading.assisted for reading in chosen[::stride]):
        warnings.append(
            f"Proposals were shown for {counted(assisted, 'reading')}, which flatters both scores."
        )
    return Tuning(learning, path, tuple(exclusions), tuple(warnings))


def _one_per_section(source: StudySource, readings: Sequence[Reading]) -> list[Reading]:
    marked = [r for r in readings if r.has_axis and r.marks and not r.unreadable]
    return list({r.section: r for r in sorted(marked, key=source.is_agreed)}.values())


def _with_images(
    source: StudySource, readings: Sequence[Reading], exclusions: list[Exclusion]
) -> Iterator[tuple[Reading, NDArray]]:
    for reading in sorted(readings, key=lambda r: r.section):
        try:
            image = read_image(source.folder.image_path(source.study.sections[reading.section]))
        except CentrumError as error:
            exclusions.append(Exclusion(reading.section, str(error)))
            continue
        if reading.image_size in (None, image.shape[1::-1]):
            yield reading, image
        else:
            exclusions.append(Exclusion(reading.section, "the image was resized after reading"))


def _distances(reading: Reading, *, birth_mark: bool) -> Floats:
    numbered = zip(reading.marks, reading.band_numbers, strict=True)
    return Axis(reading.axis).along(
        [m.position for m, number in numbered if number or (birth_mark and number == 0)]
    )
