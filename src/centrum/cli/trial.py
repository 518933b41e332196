"""centrum trial"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from centrum.cli import options
from centrum.cli.output import conclude, left_out, plain, print_json, show, warn
from centrum.outcomes import counted

if TYPE_CHECKING:
    from centrum.workflows.analyses.sources.study import StudySource

Rule = Literal["mode", "all", "k-of-n", "reread", "consensus"]
K = Annotated[
    int | None, Option("--k", min=2, help="For k-of-n: how many reads must agree (default: 2).")
]
Reader = Annotated[str, Option(metavar="NAME", help="The reader's name.")]
Name = Annotated[
    str | None,
    Option("--name", metavar="NAME", help="Which trial (default: the only one running)."),
]
OnlyOf = Annotated[
    str | None, Option("--name", metavar="NAME", help="Only the animals of this trial.")
]
Replace = Annotated[bool, Option("--replace", help="Replace the one that is there.")]
Zip = Annotated[Path, Option(metavar="FILE.zip", help="Where to write it.")]


def design(
    study: options.Study,
    readers: Annotated[str, Option(metavar="A,B[,C...]", help="The readers' names.")],
    name: Annotated[
        str | None,
        Option("--name", metavar="NAME", help="What to call it, if the study has several."),
    ] = None,
    main_reader: Annotated[
        str | None,
        Option(metavar="NAME", help="Who has read everything, and is checked by the readers."),
    ] = None,
    afresh: Annotated[
        bool, Option("--afresh", help="Those who have read these sections read them again.")
    ] = False,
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
        Rule | None,
        Option(help="How its reads become an agreed count (default: the study's rule)."),
    ] = None,
    k: K = None,
    seed: options.Seed = 0,
    replace: Replace = False,
    as_json: options.Json = False,
) -> None:
    """Choose the readers, the rounds and the sections."""
    from centrum.workflows.trials.design import already_read, describe, design_trial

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
        name=name,
        main_reader=main_reader,
        afresh=afresh,
    )
    warn(warnings := already_read(study, trial))
    if as_json:
        print_json(trial.model_dump() | {"warnings": warnings})
    else:
        show(
            f"Trial {describe(trial)}",
            f'Each reader now runs: centrum read "{study}" --reader NAME',
        )


def packet(
    study: options.Study,
    reader: Reader,
    out: Zip,
    round: Annotated[int, Option(min=1, metavar="N", help="One packet is for one round.")] = 1,
    name: Name = None,
) -> None:
    """Pack coded images for an outside reader."""
    from centrum.workflows.trials.packets import make_packet

    written, warnings = make_packet(study, reader, round, out, name)
    warn(warnings)
    show(f"Wrote {written}", f'The reader opens it with: centrum read "{written.name}"')


def send_back(folder: Annotated[Path, Argument(help="The unpacked packet.")], out: Zip) -> None:
    """As an outside reader, pack your readings to send back."""
    from centrum.workflows.trials.packets import return_packet

    show(f"Wrote {return_packet(folder, out)}")


def merge(
    study: options.Study,
    returned: Annotated[Path, Argument(metavar="PACKET", help="The returned zip, or its folder.")],
    name: Name = None,
    as_json: options.Json = False,
) -> None:
    """Add an outside reader's readings."""
    from centrum.workflows.trials.packets import merge_packet

    merged = merge_packet(study, returned, name)
    warn(
        [*merged.warnings, *(f"Conflict, not merged: {c.id}: {c.reason}" for c in merged.conflicts)]
    )
    if as_json:
        print_json(merged)
    else:
        show(merged.summary, *left_out(merged.exclusions))


def change_rule(
    study: options.Study,
    rule: Annotated[Rule, Argument(help="The new rule.")],
    k: K = None,
    name: Annotated[
        str | None,
        Option("--name", metavar="NAME", help="For this trial alone (default: the whole study)."),
    ] = None,
) -> None:
    """Change how reads become an agreed count."""
    from centrum.workflows.trials.design import set_rule

    show(set_rule(study, rule, k, name))


def results(
    study: options.Study,
    name: Name = None,
    bootstrap: options.Bootstrap = 1000,
    seed: options.Seed = 0,
    as_json: options.Json = False,
) -> None:
    """Show precision within and between readers, and by technique."""
    from centrum.report.chapters.reading_error import readers_table
    from centrum.report.tables.precision import CONTEXT
    from centrum.workflows.analyses.reading_error import analyse_error, shows_error
    from centrum.workflows.analyses.sources.study import StudySource
    from centrum.workflows.trials.design import trial_of
    from centrum.workflows.trials.precision import trial_results
    from centrum.workflows.trials.tables import breakdown_tables

    source = StudySource(study)
    trial = trial_of(source.study, name) if name or source.study.trial else None
    source = source.of_trial(trial) if trial else source
    found = trial_results(source, trial, bootstrap=bootstrap, seed=seed)
    blocks = breakdown_tables(found, with_pairs=True) or [
        "No section has two finished readings yet."
    ]
    error = analyse_error(found.counts) if shows_error(found.counts) else None
    conclude(
        plain(found)
        | {
            "ageing_error": error,
            "warnings": error.warnings if error else (),
            "exclusions": found.exclusions,
        },
        [
            *blocks,
            *([readers_table(error)] if error else []),
            CONTEXT,
            "For tests and plots of bias, run 'centrum precision' with --report.",
        ],
        source=source,
        as_json=as_json,
    )


def close(
    study: options.Study,
    name: Name = None,
    reopen: Annotated[bool, Option("--reopen", help="Make it blind again.")] = False,
) -> None:
    """End the blinding."""
    from centrum.workflows.trials.design import close_trial, reads_to_come

    name = close_trial(study, name, closed=not reopen).name
    if not reopen and (left := reads_to_come(study, name)):
        warn(
            [
                f"Not made yet: {counted(left, 'planned read')}. --reopen makes the trial blind again."
            ]
        )
    show(
        f"Trial '{name}' is open, and its readers are blind."
        if reopen
        else f"Trial '{name}' is closed. Its readers now see names and results."
    )


def list_trials(study: options.Study) -> None:
    """List a study's trials."""
    from centrum.formats.folder.study_folder import StudyFolder
    from centrum.workflows.trials.design import describe, listed

    show(*[describe(trial) for trial in listed(StudyFolder(study).outline())] or ["No trial yet."])


def remove(study: options.Study, name: Name = None) -> None:
    """Take a trial out of a study. Its readings stay."""
    from centrum.workflows.trials.design import remove_trial

    show(f"Removed trial '{remove_trial(study, name).name}'. Every reading and every age stays.")


def _source(study: Path, name: str | None) -> "StudySource":
    from centrum.workflows.analyses.sources.study import StudySource
    from centrum.workflows.trials.design import trial_of

    source = StudySource(study)
    return source.of_trial(trial_of(source.study, name)) if name else source


def reference(study: options.Study, name: OnlyOf = None, replace: Replace = False) -> None:
    """Freeze the agreed counts as a reference collection."""
    from centrum.workflows.trials.reference import freeze_reference

    path, size = freeze_reference(_source(study, name), replace=replace)
    show(f"Wrote the counts of {counted(size, 'animal')} to {path}")


def score(
    study: options.Study,
    reader: Reader,
    name: OnlyOf = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Score a trainee against the reference, and chart their drift."""
    from centrum.workflows.trials.reference import score_reader
    from centrum.workflows.trials.tables import score_tables, write_score

    source = _source(study, name)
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
    "list": list_trials,
    "remove": remove,
    "reference": reference,
    "score": score,
}
