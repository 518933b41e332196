"""Design a study's trials, close them and remove them."""

import dataclasses
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from centrum.formats.folder.study_folder import StudyFolder
from centrum.outcomes import CentrumError, counted, some_of
from centrum.study import Study, Trial
from centrum.study.reading import AXIS, CONSENSUS
from centrum.study.trial import USUAL_NAME
from centrum.workflows.analyses.agreed_counts import agreement_rule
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
    name: str | None = None,
    main_reader: str | None = None,
    afresh: bool = False,
) -> Trial:
    """Add a trial to a study. Readings that its readers have made already are part of it.

    Parameters
    ----------
    sample
        How many animals to draw, one from each of that many equal strata by length. By default all.
    shared_axis
        A reader whose axis on each section everyone must use, such as ``"axis"`` or ``"auto"``.
    main_reader
        Someone who has read the sections, and whom the `readers` check. The ages stay theirs.
    afresh
        Readers who have read some of the sections read them again, in a new round.
    """
    folder = StudyFolder(path)
    study = folder.outline()
    name = (name or "").strip() or (study.trial.name if replace and study.trial else USUAL_NAME)
    old = next((own for own in listed(study) if own.name.casefold() == name.casefold()), None)
    if old and not replace:
        raise CentrumError(
            f"{path} already has a trial '{old.name}'. Give the new one its own --name; or, to "
            "design that one anew, keeping all readings, give --replace."
        )
    names = [reader_name(folder, study.trials, reader) for reader in readers]
    main = reader_name(folder, study.trials, main_reader) if main_reader else None
    if len({own.casefold() for own in names}) < len(names) or {AXIS, CONSENSUS} & {*names, main}:
        raise CentrumError(
            f"Give each reader a name of their own, other than '{AXIS}' and '{CONSENSUS}'."
        )
    reads = len(names) * rounds + bool(main)
    if reads < 2 or rounds < 1:
        raise CentrumError(
            "A trial needs two reads of each section: give more readers, more rounds, or a main reader."
        )
    _check_k(rule or study.protocol.agreement, k or study.protocol.agreement_k, reads)
    sections = _sections(_read_by(folder, study, main) if main else study, techniques, sample, seed)
    again = names if afresh else [own for own in names if own == main]
    if shared_axis:
        theirs = (stored.reading for stored in folder.readings.all([], shared_axis))
        drawn = {r.section for r in theirs if r.round == 1 and r.has_axis}
        if lacking := [own for own in sections if own not in drawn]:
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
        name=name,
        main_reader=main,
        first_rounds={
            own: n for own in again if (n := _unused_round(folder, study, own, sections)) > 1
        },
        rule=rule,
        k=k,
    )
    folder.configure(trials=(*_without(folder, study, old), trial))
    return trial


def already_read(path: str | Path, trial: Trial) -> list[str]:
    """Warn of readers who have read some of a trial's sections before it begins."""
    readings, warnings = StudyFolder(path).readings, []
    for reader in trial.readers:
        rounds = [readings.round(reader, number) for number in trial.rounds_of(reader)]
        if seen := [
            name for name in trial.sections if any(r.state(name) != "to do" for r in rounds)
        ]:
            warnings.append(
                f"{reader} has already read {len(seen)} of these sections, and those readings count "
                "as they are. To change that, a coordinator removes the trial and designs it anew: "
                "with them as the main reader (--main-reader), or to be read afresh (--afresh)."
            )
    return warnings


def reads_to_come(path: str | Path, name: str | None = None) -> int:
    """Return how many of a trial's planned reads are not saved yet."""
    folder = StudyFolder(path)
    return _reads_to_come(folder, trial_of(folder.outline(), name))


def set_rule(path: str | Path, rule: str, k: int | None = None, name: str | None = None) -> str:
    """Change how reads become an agreed count: in one trial, or in the whole study. Describe the rule."""
    folder = StudyFolder(path)
    study = folder.outline()
    protocol = study.protocol.replace(agreement=rule, agreement_k=k or study.protocol.agreement_k)
    if name:
        trial = trial_of(study, name)
        _check_k(
            rule, protocol.agreement_k, len(trial.readers) * trial.rounds + bool(trial.main_reader)
        )
        _store(folder, study, trial, trial.replace(rule=rule, k=protocol.agreement_k))
    elif any(trial.rule or trial.k for trial in study.trials):
        plain = [trial.replace(rule=None, k=None) for trial in study.trials]
        folder.configure(protocol=protocol, trials=plain)
    else:
        folder.configure(protocol=protocol)
    return agreement_rule(protocol)


def close_trial(path: str | Path, name: str | None = None, *, closed: bool = True) -> Trial:
    """End a trial's blinding, or with `closed` false restore it."""
    folder = StudyFolder(path)
    study = folder.outline()
    trial = trial_of(study, name)
    _store(folder, study, trial, trial.replace(closed=closed))
    return trial


def remove_trial(path: str | Path, name: str | None = None) -> Trial:
    """Take a trial out of a study. Every reading and every age stays."""
    folder = StudyFolder(path)
    study = folder.outline()
    trial = trial_of(study, name)
    folder.configure(trials=_without(folder, study, trial))
    return trial


def listed(study: Study) -> list[Trial]:
    """Return the trials that a study has now."""
    return [trial for trial in study.trials if not trial.removed]


def describe(trial: Trial) -> str:
    """Return a trial's design in a line."""
    checks = f", checking {trial.main_reader}" * bool(trial.main_reader)
    return (
        f"'{trial.name}' ({'closed' if trial.closed else 'blind'}): "
        f"{counted(len(trial.sections), 'section')}, {counted(trial.rounds, 'round')}, read by "
        f"{some_of(trial.readers)}{checks}."
    )


def trial_of(study: Study, name: str | None = None) -> Trial:
    """Return the trial with a name; by default the only one, or the only one that is running."""
    trials = listed(study)
    if not trials:
        raise CentrumError(
            f"{study.name} has no trial. Design one first, with 'centrum trial design'."
        )
    if name:
        found = [trial for trial in trials if trial.name.casefold() == name.strip().casefold()]
    else:
        found = [trial for trial in trials if not trial.closed] or trials
    if len(found) != 1:
        raise CentrumError(
            f"{study.name} has {f'no trial {name!r}' if name else 'several trials'}. Give --name "
            f"with one of: {some_of((trial.name for trial in trials), 20)}."
        )
    return found[0]


def _store(folder: StudyFolder, study: Study, old: Trial, new: Trial) -> None:
    folder.configure(trials=[new if trial is old else trial for trial in study.trials])


def _without(folder: StudyFolder, study: Study, gone: Trial | None) -> list[Trial]:
    """A trial that has reads stays out of sight, or those reads could outvote the ages that they checked."""
    if not gone or _reads_to_come(folder, gone) == len(gone.readers) * gone.rounds * len(
        gone.sections
    ):
        return [trial for trial in study.trials if trial is not gone]
    return [t.replace(closed=True, removed=True) if t is gone else t for t in study.trials]


def _reads_to_come(folder: StudyFolder, trial: Trial) -> int:
    rounds = (folder.readings.round(own, n) for own in trial.readers for n in trial.rounds_of(own))
    return sum(not own.is_finished(name) for own in rounds for name in trial.sections)


def _read_by(folder: StudyFolder, study: Study, reader: str) -> Study:
    """Return the study with only the sections that a reader has saved."""
    first = folder.readings.round(reader, 1)
    if sections := {name: own for name, own in study.sections.items() if first.is_finished(name)}:
        return dataclasses.replace(study, sections=sections)
    raise CentrumError(
        f"{reader} has saved no reading yet, so there is nothing to check. The readers are: "
        f"{some_of(folder.readings.readers()) or 'none yet'}."
    )


def _unused_round(folder: StudyFolder, study: Study, reader: str, sections: Sequence[str]) -> int:
    """Return the first round in which a reader has neither read these sections, nor is to read them."""
    latest = folder.readings.latest_round(reader, sections)
    begun = any(map(folder.readings.round(reader, latest).changed, sections))
    others = (t for t in study.trials if not t.closed and set(t.sections) & set(sections))
    return max([latest + begun, *(t.rounds_of(reader).stop for t in others if reader in t.readers)])


def _check_k(rule: str, k: int, reads: int) -> None:
    if rule == "k-of-n" and k > reads:
        raise CentrumError(f"{k} reads cannot agree when only {reads} are made. Lower k.")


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
