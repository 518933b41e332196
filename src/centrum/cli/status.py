"""centrum status"""

from dataclasses import astuple

from centrum.cli import options
from centrum.cli.output import print_json, show
from centrum.outcomes import by_reason, counted, some_of
from centrum.report.tables import table


def status(study: options.Study, as_json: options.Json = False) -> None:
    """Show each reader's progress, and the study's problems."""
    from centrum.workflows.reading.status import study_status

    found = study_status(study)
    if as_json:
        print_json(found)
        return
    columns = ["Reader", "Round", "Counted", "Unreadable", "Drafts", "To do"]
    show(
        f"{found.name}{' (simulated data)' if found.simulated else ''}: "
        f"{counted(found.specimens, 'specimen')}, {counted(found.sections, 'section')}\n",
        table("Progress", columns, map(astuple, found.progress))
        if found.progress
        else "No readings yet.",
        f"Animals with an agreed count: {found.agreed} of {found.specimens}",
        *(f"  {reason}: {some_of(ids, 20)}" for reason, ids in by_reason(found.not_agreed).items()),
        *[f"Sections on which readers differ: {found.to_settle}"] * bool(found.to_settle),
        "\nProblems:" if found.warnings else "\nNo problems.",
        *(f"- {problem}" for problem in found.warnings),
    )
