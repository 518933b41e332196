"""What in a study's sound readings could still make a number wrong."""

from collections import defaultdict
from collections.abc import Sequence

from centrum.ageing.agreement import NEEDS_CONSENSUS, WAITING
from centrum.outcomes import naming
from centrum.study import Reading, Study
from centrum.study.reading import CONSENSUS
from centrum.workflows.analyses.agreed_counts import Animal, age_rule, read_name
from centrum.workflows.reading.consensus import is_later, is_outdated
from centrum.workflows.reading.scale_checks import odd_scales


def warnings_about(
    study: Study, readings: Sequence[Reading], animals: Sequence[Animal]
) -> tuple[str, ...]:
    """Return a warning for each kind, given the readings in use and the animals that they make."""
    rule = age_rule(study.protocol)
    trials = [trial for trial in study.trials if not trial.removed]
    awaited = {
        study.sections[name].specimen
        for trial in trials
        for name in trial.sections
        if not trial.closed and name in study.sections
    }
    of_section, counts = defaultdict(list), defaultdict(set)
    settled_ids = {a.specimen.id for a in animals if a.agreed and a.agreed.reader == CONSENSUS}
    for r in readings:
        of_section[r.section].append(r)
        animal = study.sections[r.section].specimen
        if animal and animal not in settled_ids and r.count is not None:
            counts[animal, read_name(r)].add(r.count)
    found = {
        "Read only once, and so with no age under the study's rule of agreement: {}. "
        "Read them again, or use the rule 'mode'.": [
            a.specimen.id for a in animals if a.reason == WAITING and a.specimen.id not in awaited
        ],
        "Readers' counts are tied or differ, so there is no age yet: {}. Settle the disagreements, or "
        "withdraw a reading that was saved by mistake.": [
            a.specimen.id
            for a in animals
            if a.reason == NEEDS_CONSENSUS and a.specimen.id not in awaited
        ],
        "Saved outside the blind trial, yet counted in it: {}. Its precision may be flattered.": [
            f"{r.section} ({read_name(r)})"
            for r in readings
            if r.has_axis
            and not r.blind
            and any(r.round in t.rounds_of(r.reader) and t.round_of(r) for t in trials)
        ],
        "Changed by the main reader after it was checked: {}. Its precision may be flattered.": [
            r.section
            for r in readings
            for trial in trials
            if (r.reader, r.round) == (trial.main_reader, 1)
            and any(is_later(r, o) for o in of_section[r.section] if o.blind and trial.round_of(o))
        ],
        "A reading was changed after the consensus, which still overrules it: {}. Settle it again.": [
            settled.section
            for settled in (a.agreed for a in animals if a.agreed and a.agreed.reader == CONSENSUS)
            if is_outdated(settled, of_section[settled.section])
        ],
        "One reader's counts differ between sections of one animal: {}. The section with the most "
        "readings, or else the first, gives the age. Mark the other as unreadable to leave it out.": [
            f"{animal} ({reader})" for (animal, reader), own in counts.items() if len(own) > 1
        ],
        "Scale far from the rest: {}. Check it, and any scale that was applied to many.": list(
            odd_scales(study.sections.values())
        ),
        "Read, but linked to no specimen and so in no result: {}. "
        "Choose the animal in the Study tab, or in sections.csv.": [
            r.section for r in readings if study.sections[r.section].specimen not in study.specimens
        ],
        "Bands but no birth mark, so the count may be one too high: {}.": [
            f"{r.section} ({read_name(r)})"
            for r in readings
            if study.protocol.birth_mark and r.lacks_birth_mark
        ],
        "Caught within a month of the band date, when an age can be one band out: {}.": [
            animal.specimen.id
            for animal in animals
            if animal.agreed
            and rule.doubtful(
                animal.agreed.count or 0, animal.specimen.capture_date, animal.agreed.edge_type
            )
        ],
    }
    aged = (
        (a.specimen.id, a.agreed.count or 0, a.specimen.capture_date) for a in animals if a.agreed
    )
    of_the_rule = (
        text.replace("(--first-band-age)", "in the protocol") for text in rule.warnings(aged)
    )
    return (*naming({text: dict.fromkeys(ids) for text, ids in found.items()}), *of_the_rule)
