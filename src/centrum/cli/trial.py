"""centrum trial"""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from centrum.cli import options
from centrum.cli.output import conclude, left_out, print_json, show, warn
from centrum.outcomes import counted

Rule = Literal["mode", "all", "k-of-n", "reread", "consensus"]
K = Annotated[
    int | None, Option("--k", min=2, help="For k-of-n: how many reads must agree (default: 2).")
]
Reader = Annotated[str, Option(metavar="NAME", help="The reader's name.")]
Replace = Annotated[bool, Option("--replace", help="Replace the one that is there.")]
Zip = Annotated[Path, Option(metavar="FILE.zip", help="Where to write it.")]


def design(
    study: options.Study,
    readers: Annotated[str, Option(metavar="A,B[,C...]", help="The readers' names.")],
    rounds: Annotated[
        int, Option(min=1, metavar="N", help="How often each reads each section.")
    ] = 1,
    techniques: Annotated[
        str | None, Option(metavar="A[,B...]", help="Only these techniques.")
    ] = None,
    sample: Annotated[
        int | None, Option(min=1, metavar="N", help="Draw so many animals, stratified by length.")
    ] = None,
    shared_axis: Annotated[
        str | None,
        Option(metavar="READER", help="Everyone uses the axes of this reader: axis, or auto."),
    ] = None,
    proposals: Annotated[bool, Option("--proposals", help="Let readers see proposals.")] = False,
    rule: Annotated[
        Rule | None, Option(help="How reads become an agreed count (default: mode).")
    ] = None,
    k: K = None,
    seed: options.Seed = 0,
    replace: Replace = False,
    as_json: options.Json = False,
) -> None:
    """Choose the readers, the rounds and the sections."""
    from centrum.workflows.trials.design import already_read, design_trial

    trial = design_trial(
        study,
        options.names(readers),
        rounds=rounds,
        techniques=options.names(techniques),
        sample=sample,
        seed=seed,
        proposals=proposals,
        shared_axis=shared_axis,
        rule=rule,
        k=k,
        replace=replace,
    )
    warn(warnings := already_read(study, trial))
    if as_json:
        print_json(trial.model_dump() | {"warnings": warnings})
    else:
        show(
            f"A blind trial of {counted(len(trial.sections), 'section')}, "
            f"{counted(len(trial.readers), 'reader')} and {counted(rounds, 'round')}.",
            f'Each reader now runs: centrum read "{study}" --reader NAME',
        )


def packet(
    study: options.Study,
    reader: Reader,
    out: Zip,
    round: Annotated[int, Option(min=1, metavar="N", help="One packet is for one round.")] = 1,
) -> None:
    """Pack coded images for an outside reader."""
    from centrum.workflows.trials.packets import make_packet

    written = make_packet(study, reader, round, out)
    show(f"Wrote {written}", f'The reader opens it with: centrum read "{written.name}"')


def send_back(folder: Annotated[Path, Argument(help="The unpacked packet.")], out: Zip) -> None:
    """As an outside reader, pack your readings to send back."""
    from centrum.workflows.trials.packets import return_packet

    show(f"Wrote {return_packet(folder, out)}")


def merge(
    study: options.Study,
    returned: Annotated[Path, Argument(metavar="PACKET", help="The returned zip, or its folder.")],
    as_json: options.Json = False,
) -> None:
    """Add an outside reader's readings."""
    from centrum.workflows.trials.packets import merge_packet

    merged = merge_packet(study, returned)
    warn(
        [*merged.warnings, *(f"Conflict, not merged: {c.id}: {c.reason}" for c in merged.conflicts)]
    )
    if as_json:
        print_json(merged)
    else:
        show(merged.summary, *left_out(merged.exclusions))


def change_rule(
    study: options.Study, rule: Annotated[Rule, Argument(help="The new rule.")], k: K = None
) -> None:
    """Change how reads become an agreed count."""
    from centrum.formats.folder.study_folder import StudyFolder
    from centrum.workflows.analyses.agreed_counts import agreement_rule
    from centrum.workflows.trials.design import set_rule

    set_rule(study, rule, k)
    show(agreement_rule(StudyFolder(study).outline().protocol))


def results(
    study: options.Study,
    bootstrap: options.Bootstrap = 1000,
    seed: options.Seed = 0,
    as_json: options.Json = False,
) -> None:
    """Show precision within and between readers, and by technique."""
    from centrum.report.tables.precision import CONTEXT
    from centrum.workflows.analyses.sources.study import StudySource
    from centrum.workflows.trials.precision import trial_results
    from centrum.workflows.trials.tables import breakdown_tables

    source = StudySource(study)
    found = trial_results(source, bootstrap=bootstrap, seed=seed)
    blocks = breakdown_tables(found) or ["No section has two finished readings yet."]
    conclude(
        vars(found),
        [*blocks, CONTEXT, "For tests and plots of bias, run 'centrum precision' with --report."],
        source=source,
        as_json=as_json,
    )


def close(
    study: options.Study,
    reopen: Annotated[bool, Option("--reopen", help="Make it blind again.")] = False,
) -> None:
    """End the blinding."""
    from centrum.workflows.trials.design import close_trial, reads_to_come

    close_trial(study, closed=not reopen)
    if not reopen and (left := reads_to_come(study)):
        warn(
            [
                f"Not made yet: {counted(left, 'planned read')}. --reopen makes the trial blind again."
            ]
        )
    show(
        "The trial is open, and readers are blind."
        if reopen
        else "The trial is closed. Readers now see names and results."
    )


def reference(study: options.Study, replace: Replace = False) -> None:
    """Freeze the agreed counts as a reference collection."""
    from centrum.workflows.analyses.sources.study import StudySource
    from centrum.workflows.trials.reference import freeze_reference

    path, size = freeze_reference(StudySource(study), replace=replace)
    show(f"Wrote the counts of {counted(size, 'animal')} to {path}")


def score(
    study: options.Study, reader: Reader, out: options.Out = None, as_json: options.Json = False
) -> None:
    """Score a trainee against the reference, and chart their drift."""
    from centrum.workflows.analyses.sources.study import StudySource
    from centrum.workflows.trials.reference import score_reader
    from centrum.workflows.trials.tables import score_tables, write_score

    source = StudySource(study)
    found = score_reader(source, reader)
    path = write_score(source, found, out)
    content = {
        name: getattr(found, name) for name in ("reader", "overall", "sittings", "exclusions")
    }
    conclude(
        content | {"path": path},
        [*score_tables(found), f"Wrote {path}"],
        source=source,
        as_json=as_json,
    )


COMMANDS: dict[str, Callable[..., None]] = {
    "design": design,
    "packet": packet,
    "return": send_back,
    "merge": merge,
    "rule": change_rule,
    "results": results,
    "close": close,
    "reference": reference,
    "score": score,
}
