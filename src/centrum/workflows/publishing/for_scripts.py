"""The report, for a script."""

from collections.abc import Sequence
from pathlib import Path


def write_report(
    path: str | Path,
    out: str | Path | None = None,
    *,
    age: str | None = None,
    length: str | None = None,
    by: str | None = None,
    reads: Sequence[str] = (),
    bootstrap: int = 1000,
    seed: int = 0,
) -> Path:
    """Write the HTML report of a study or a table, with its figures and tables, and return its path.

    The arguments are the options of `centrum report` with the same names.
    """
    # Every command imports this package, and few need matplotlib.
    from dataclasses import replace

    from centrum.workflows.analyses.sources.interface import Selection
    from centrum.workflows.analyses.sources.opening import open_source
    from centrum.workflows.publishing.full_report import USUAL_OPTIONS, report_on

    options = replace(USUAL_OPTIONS, age=age, length=length, by=by, bootstrap=bootstrap, seed=seed)
    named = {role: column for role, column in (("age", age), ("length", length)) if column}
    selection = Selection(named=named, reads=reads, others=[by] if by else [])
    return report_on(open_source(path, selection), out, reads=reads, options=options)
