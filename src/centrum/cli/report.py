"""centrum report"""

from centrum.cli import options
from centrum.cli.output import print_json, show, warn


def report(
    path: options.StudyOrTable,
    out: options.Out = None,
    reads: options.Reads = None,
    age: options.Age = None,
    length: options.Length = None,
    by: options.By = None,
    model: options.BackcalcModel = "fraser-lee",
    readers: options.Readers = None,
    technique: options.Technique = None,
    as_json: options.Json = False,
) -> None:
    """Write an HTML report with every result and figure."""
    from centrum.workflows.reporting import write_report
    from centrum.workflows.sources import open_source

    source = open_source(path, options.names(readers), technique)
    written = write_report(
        source, out, reads=options.names(reads), age=age, length=length, by=by, model=model
    )
    warn(source.warnings)
    if as_json:
        print_json({"path": written, "warnings": source.warnings})
    else:
        show(f"Wrote {written}")
