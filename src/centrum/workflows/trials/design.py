"""Design a trial, and close it."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from centrum.formats.folder.study_folder import StudyFolder
from centrum.outcomes import CentrumError, some_of
from centrum.study import Protocol, Study, Trial
from centrum.study.reading import AXIS, CONSENSUS
from centrum.workflows.reading.assignment import reader_name


def design_trial(
    path: str | Path,
    readers: Sequence[str],
    *,
    rounds: int = 1,
    techniques: Sequence[str] = (),
    sample: int | None = None,
    seed: int = 0,
    proposals: bool = False,
    shared_axis: str | None = None,
    rule: str | None = None,
    k: int | None = None,
    replace: bool = False,
) -> Trial:
    """Write a trial into a study.

    Parameters
    ----------
    sample
        How many animals to draw, one from each of that many equal strata by length. By default all.
    shared_axis
        A reader whose axis on each section everyone must use, such as ``"axis"`` or ``"auto"``.
    """
    folder = StudyFolder(path)
    study = folder.outline()
    if study.trial and not replace:
        raise CentrumError(
            f"{path} already has a trial. To design it anew, keeping all readings, give --replace."
        )
    names = [reader_name(folder, study.trial, reader) for reader in readers]
    if len({name.casefold() for name in names}) < len(names) or {AXIS, CONSENSUS} & set(names):
        raise CentrumError(
            f"Give each reader a name of their own, other than '{AXIS}' and '{CONSENSUS}'."
        )
    if len(names) * rounds < 2 or rounds < 1:
        raise CentrumError(
            "A trial needs two reads of each section: give more readers, or more rounds."
        )
    protocol = _with_rule(study.protocol, rule, k, len(names) * rounds)
    sections = _sections(study, techniques, sample, seed)
    if shared_axis:
        theirs = (stored.reading for stored in folder.readings.all([], shared_axis))
        drawn = {r.section for r in theirs if r.round == 1 and r.has_axis}
        if lacking := [name for name in sections if name not in drawn]:
            raise CentrumError(
                f"Reader '{shared_axis}' has no axis on {some_of(lacking)}. Draw the axes as reader "
                f"'{AXIS}', or run 'centrum propose' and share those of 'auto'."
            )
    trial = Trial(
        readers=tuple(names),
        rounds=rounds,
        seed=seed,
        proposals=proposals,
        shared_axis=shared_axis,
        sections=sections,
    )
    folder.configure(protocol=protocol, trial=trial)
    return trial


def already_read(path: str | Path, trial: Trial) -> list[str]:
    """Warn of readers who have read some of a trial's sections before it begins."""
    readings, warnings = StudyFolder(path).readings, []
    for reader in trial.readers:
        rounds = [readings.round(reader, n + 1) for n in range(trial.rounds)]
        if seen := [
            name for name in trial.sections if any(own.state(name) != "to do" for own in rounds)
        ]:
            warnings.append(
                f"{reader} has already read {len(seen)} of these sections, and those readings "
                "will count as they "
                f"are. To read them afresh and blind, design it again with a new name, such as {reader}-2."
            )
    return warnings


def reads_to_come(path: str | Path) -> int:
    """Return how many of a trial's planned reads are not saved yet."""
    folder = StudyFolder(path)
    trial = trial_of(folder.outline())
    rounds = (
        folder.readings.round(reader, n + 1)
        for reader in trial.readers
        for n in range(trial.rounds)
    )
    return sum(not own.is_finished(name) for own in rounds for name in trial.sections)


def set_rule(path: str | Path, rule: str, k: int | None = None) -> None:
    """Change how a study's reads become an agreed count."""
    folder = StudyFolder(path)
    study = folder.outline()
    reads = len(study.trial.readers) * study.trial.rounds if study.trial else None
    folder.configure(protocol=_with_rule(study.protocol, rule, k, reads))


def close_trial(path: str | Path, *, closed: bool = True) -> None:
    """End the blinding, or with `closed` false restore it."""
    folder = StudyFolder(path)
    folder.configure(trial=trial_of(folder.outline()).replace(closed=closed))


def trial_of(study: Study) -> Trial:
    """Return a study's trial, or say how to design one."""
    if not study.trial:
        raise CentrumError(
            f"{study.name} has no trial. Design one first, with 'centrum trial design'."
        )
    return study.trial


def _with_rule(protocol: Protocol, rule: str | None, k: int | None, reads: int | None) -> Protocol:
    protocol = protocol.replace(
        agreement=rule or protocol.agreement, agreement_k=k or protocol.agreement_k
    )
    if protocol.agreement == "k-of-n" and reads and protocol.agreement_k > reads:
        raise CentrumError(
            f"{protocol.agreement_k} reads cannot agree when only {reads} are made. Lower k."
        )
    return protocol


def _sections(
    study: Study, techniques: Sequence[str], sample: int | None, seed: int
) -> tuple[str, ...]:
    known = {section.technique for section in study.sections.values()}
    if unknown := set(techniques) - known:
        raise CentrumError(
            f"No section has the technique '{unknown.pop()}'. There are: "
            f"{some_of(sorted(known - {''})) or 'none'}."
        )
    of_animal = defaultdict(list)
    for section in study.sections.values():
        if (
            section.image
            and section.specimen in study.specimens
            and (not techniques or section.technique in techniques)
        ):
            of_animal[section.specimen].append(section.id)
    animals = list(of_animal)
    if sample is not None:
        measured = sorted(
            (length, name) for name in animals if (length := study.specimens[name].length)
        )
        if not 0 < sample <= len(measured):
            raise CentrumError(
                f"Cannot draw {sample} animals: {len(measured)} have a length and a photograph."
            )
        rng = np.random.default_rng(seed)
        bounds = np.linspace(0, len(measured), sample + 1).round().astype(int)
        animals = [measured[i][1] for i in rng.integers(bounds[:-1], bounds[1:])]
    chosen = {name for animal in animals for name in of_animal[animal]}
    if not chosen:
        raise CentrumError("No section has both a photograph and a specimen. See 'centrum status'.")
    return tuple(name for name in study.sections if name in chosen)
