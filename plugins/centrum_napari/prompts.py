"""What the notice at the head of the dock tells the reader to do next."""

import re

from centrum.imaging import Proposal
from centrum.outcomes import counted, some_of
from centrum.study import Reading
from centrum.study.reading import AUTO, AXIS, CONSENSUS
from centrum.workflows.proposing.assistant import Change
from centrum.workflows.reading.bench import Bench
from centrum_napari.tool import Tool

TO_BEGIN = (
    "Type your name. Then make or open a study. Open file… takes one photograph, or a packet "
    "that you were sent."
)
OF_TABS = {
    "1 Study": "Check your name, and click a section to open it.",
    "2 Scale": "Here a click on the photograph measures: click both ends of a scale bar.",
    "4 Trial": "A trial has several readers read the same sections blind.",
    "5 Results": "Only saved readings enter results.",
}


# Under this confidence, about half of the proposed counts are wrong.
_LIKELY = 0.6
# The workflows' messages name the options of the command line. Here they are controls.
_CONTROLS = {
    r"\nTo go on with (.+) left empty, give --skip-bad-cells\.": (
        r"\nCorrect them, or tick the box that leaves them empty."
    ),
    r"(Its columns are: .*)?Name one of these with --column id=NAME": "Choose it in the row Role",
    r"(Name one of these|Choose one) with --[\w-]+( \w+=NAME)?": "Choose its column in the row Role",
    r"If so, give --frequency .* --frequency none": (
        "If so, give it the role 'no. of animals'; if not, choose '-' for it"
    ),
    r'give --frequency "[^"]*"': "give it the role 'no. of animals'",
    r"give --date-order dmy or mdy( \(.*?\))?": "choose the order under Dates",
    r"Choose with --sheet[^\n]*": "Choose under Sheet.",
    r"--plane chooses another": "Add… can take them all",
    r"give --scale-from-dpi": "add them again, ticking 'They are scans'",
    r"Give --reader NAME": "Type the reader's name",
    r"with --reads, or one reader's with --column count=NAME": "under 'Columns of counts'",
    r"(with|[Gg]ive) --unit[^.]*": "choose their unit",
    r"Give --exif turned .* as centrum does": "Say how ImageJ showed it",
    r"give --round": "choose it beside the reader",
    r"Give the new one its own --name;.*": "Give the new one another name.",
    r" \(--[\w-]+\)": "",
    r"[Rr]un 'centrum learn'": "Press Learn in the Study tab",
    r"See 'centrum status'": "Press Check in the Study tab",
}


def for_the_window(message: str) -> str:
    """Return a message with the window's controls in place of the command line's options."""
    for option, control in _CONTROLS.items() if "--" in message or "'centrum " in message else ():
        message = re.sub(option, control, message)
    return message


def next_click(tool: Tool, bench: Bench) -> str:
    """Return what a click on the photograph will do, and the keys that lead on from it."""
    may_propose = bench.assignment.proposals
    if bench.comparison and tool is Tool.BAND:
        return _to_settle(bench)
    if tool is not Tool.AXIS:
        return tool.value
    if not bench.reading.has_axis:
        return tool.value + " Or press G." * may_propose
    return (
        "Once the axis reaches the edge, press "
        + "G for a proposal, or " * may_propose
        + "H to mark the birth mark and then the bands."
    )


def proposed(proposal: Proposal, reading: Reading, change: Change) -> str:
    """Say what was proposed; or, if there were marks before, what has changed."""
    count = counted(reading.count or 0, "band")
    if change.added or change.removed:
        return (
            f"Now {count}: {len(change.added)} added (green rings), {len(change.removed)} removed "
            "(red crosses). Ctrl+Z takes it back."
        )
    low, high = proposal.count_range or (0, 0)
    plausibly = f" (plausibly {low} to {high})" if low < high else ""
    found = proposal.problem or (
        f"Proposed {count}{plausibly}, with {proposal.overall_confidence:.0%} confidence."
        + " Check every mark." * (proposal.overall_confidence < _LIKELY)
    )
    return " ".join([found, *proposal.warnings])


def saved(bench: Bench, *, was_blind: bool) -> str:
    """Say what was just saved."""
    reading = bench.reading
    outcome = "unreadable" if reading.count is None else counted(reading.count, "band")
    said = f"Saved {bench.label}: {outcome}."
    if reading.lacks_birth_mark and bench.study.protocol.birth_mark:
        said += " It has no birth mark."
    if was_blind and not reading.blind:
        said += " It replaces a blind reading, and the results will say so."
    if bench.reader != CONSENSUS and bench.overruled_by():
        said += " A consensus overrules it, until you press Settle disagreements again."
    return said


def all_saved(bench: Bench, *, listed: bool) -> str:
    """Say that nothing is left to save, and what comes next."""
    trial = bench.assignment.trial
    if listed and any(map(bench.needs_work, bench.section_ids)):
        return "All that the Study tab lists are saved."
    if trial and trial.packet:
        return "All are saved. Now send them back, from the Trial tab."
    more = trial and bench.round + 1 in trial.rounds_of(bench.reader)
    return (
        "All are saved."
        + f" When it is time, choose round {bench.round + 1} in the Study tab." * bool(more)
    )


def all_settled(bench: Bench) -> str:
    """Say that the queue is empty, and name the sections that could not be in it yet."""
    job, sections = bench.assignment, bench.study.sections
    waiting = [name for name in job.to_settle if name not in job.labels and sections[name].image]
    if not waiting:
        return "Every disagreement is settled."
    return f"The rest wait for a trial's reader, and cannot be settled yet: {some_of(waiting)}."


def _to_settle(bench: Bench) -> str:
    assert bench.comparison
    counts = {name: reading.count for name, reading in bench.comparison.readings.items()}
    if len(counts) == 1:
        return "This has only one read. What you save here will overrule it."
    if len(set(counts.values())) == 1 or bench.section.id not in bench.assignment.disputed:
        return "This needs no consensus. The Trial tab stops settling."
    said = "; ".join(f"{name}: {'unreadable' if n is None else n}" for name, n in counts.items())
    copied = [
        name for name, own in bench.comparison.readings.items() if own.marks == bench.reading.marks
    ]
    whose = f" (now {copied[0]}'s)" if copied else ""
    return f"In {bench.label}, {said}. Red rings are disputed. Correct the numbered marks{whose}, and save."


def whose_readings(bench: Bench) -> str:
    """Someone who forgot to type their name would take their work for lost."""
    if bench.reader == CONSENSUS or bench.assignment.blind or bench.study.simulated:
        return ""
    others = [
        name for name in bench.folder.readings.readers() if name not in (AUTO, AXIS, CONSENSUS)
    ]
    if not others or bench.reader in others:
        return ""
    return (
        f"You are a new reader, {bench.reader}. To go on as {some_of(others, 3)}, type the "
        "name in the Study tab."
    )
