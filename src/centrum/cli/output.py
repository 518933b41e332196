"""What commands print: results on standard output, and everything else on standard error."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields, is_dataclass, replace
from math import isfinite
from pathlib import Path
from typing import TYPE_CHECKING, Any

from centrum.cli.console import as_printed
from centrum.outcomes import CentrumError, Exclusion, by_reason, some_of
from centrum.report.tables import TextTable

if TYPE_CHECKING:
    from centrum.report.page import Chapter
    from centrum.workflows.analyses.sources.interface import Source

# An analysis's content for JSON, and its chapters.
Result = tuple[object, Sequence["Chapter"]]


def plain(value: Any) -> Any:
    """Return a result as JSON's own types, with null for whatever is undefined."""
    if is_dataclass(value):
        return {
            field.name: plain(getattr(value, field.name)) for field in fields(value) if field.repr
        }
    if isinstance(value, Mapping):
        return {
            f"{key:g}" if isinstance(key, float) else str(key): plain(item)
            for key, item in value.items()
        }
    if hasattr(value, "to_dict"):
        return plain(value.to_dict("records"))
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return value if isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)


def print_json(content: object) -> None:
    """Print one JSON object, in ASCII so that no console's encoding can spoil it."""
    print(json.dumps(plain(content), allow_nan=False))


def show(*blocks: str | TextTable) -> None:
    """Print paragraphs and tables."""
    for block in blocks:
        if isinstance(block, str):
            print(block, end="\n\n" if len(block) > 160 else "\n")
            continue
        from rich import box
        from rich.console import Console
        from rich.table import Table

        grid = Table(box=box.SIMPLE_HEAD, pad_edge=False)
        for i, name in enumerate(block.columns):
            grid.add_column(as_printed(name), justify="right" if i else "left", overflow="fold")
        for row in block.rows:
            grid.add_row(*map(as_printed, row))
        print(block.title, end="")
        Console(
            markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 200
        ).print(grid)


def warn(warnings: Iterable[str]) -> None:
    """Print warnings."""
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[..., None]]:
    """Show a bar in a terminal. Yield the function that moves it to so many done of a total.

    That function may also be given a new label.
    """
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(
        console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(label, total=None)

        def move(done: int, total: int, doing: str | None = None) -> None:
            bar.update(task, completed=done, total=total, description=doing, refresh=bool(doing))

        yield move


def conclude(
    content: Mapping[str, Any],
    blocks: Iterable[str | TextTable],
    *,
    source: "Source",
    as_json: bool,
) -> None:
    """Print an analysis, with its warnings and its source's, and whom it left out."""
    warnings = list(dict.fromkeys([*source.warnings, *content.get("warnings", ())]))
    warn(warnings)
    if as_json:
        print_json(
            {
                "understood": source.statement,
                "exclusions": (),
                **content,
                "bad_cells": source.counted()[0].animals.remarks.skipped,
                "warnings": warnings,
                "simulated": source.simulated,
            }
        )
        return
    print(source.statement, end="\n\n")
    if source.simulated:
        show("Simulated data.\n")
    show(*blocks, *left_out(content.get("exclusions", ())))


def present(
    source: "Source",
    content: object,
    chapter: "Chapter",
    report: Path | None,
    as_json: bool,
    seed: int | None = None,
) -> None:
    """Print a chapter's words and tables, or its content as JSON; and write it as a page if asked."""
    present_by(source, None, lambda _: (content, [chapter]), report, as_json, {"seed": seed})


def present_by(
    source: "Source",
    by: str | None,
    analyse: Callable[["Source"], Result],
    report: Path | None,
    as_json: bool,
    settings: Mapping[str, object] | None = None,
) -> None:
    """Present an analysis of all the animals, and then of each level of the column `by` alone.

    `analyse` gives the content, and chapters. The first is printed; a report has them all.
    """
    whole, (first, *others) = analyse(source)
    groups, blocks, warnings, chapters = {}, first.text(), [*first.warnings], [first, *others]
    for level, own in source.each_group(by).items():
        try:
            found, (lead, *rest) = analyse(own)
        except CentrumError as error:
            source.warnings.append(f"{by} {level}: not worked out. {error}")
            continue
        groups[level] = plain(found) | {"warnings": lead.warnings, "exclusions": lead.exclusions}
        blocks += [f"\nOnly {by} = {level}\n", *lead.text()]
        warnings += [f"{by} {level}: {text}" for text in lead.warnings]
        chapters += [
            replace(one, title=f"{one.title}: {by} {level}", summary=type(one.summary)())
            for one in (lead, *rest)
        ]
    if report:
        from centrum.workflows.publishing.html_page import write_chapters

        wrote(write_chapters(source, chapters, report, settings))
    content = (plain(whole) if as_json else {}) | ({"groups": groups} if by else {})
    content |= {"warnings": warnings, "exclusions": first.exclusions}
    conclude(content, blocks, source=source, as_json=as_json)


def wrote(path: Path) -> None:
    """Say where a file went."""
    print(f"Wrote {path}", file=sys.stderr)


def left_out(exclusions: Iterable[Exclusion]) -> list[str]:
    """Return a line for each reason for which something was left out."""
    return [
        f"Left out, {reason}: {some_of(ids, 20)}" for reason, ids in by_reason(exclusions).items()
    ]
