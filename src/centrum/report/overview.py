"""The report's first screen: the life-history values, the growth figure, and the warnings by weight."""

import re
from collections.abc import Iterable, Mapping, Sequence

from centrum.outcomes import ALL
from centrum.report.page import Chapter, Overview, Picture
from centrum.report.tables import TextTable, table

NOT_MADE = "Not worked out. "
# A wrong number of bands a year spoils every figure, and a wrong curve all that follow from it.
_HEAVIEST = ("Validation", "Periodicity", "Tags", "Growth", "Sample", "Precision", "Ageing error")
_GROUPS = re.compile(r"^(Growth from ages|all(; [^:]+)?|[FM](; [^:]+)?): ")
_NAMES = {ALL: "All", "F": "Females", "M": "Males"}


def overview(chapters: Sequence[Chapter]) -> Overview:
    """Gather what the chapters have for the first screen. A warning that several give stands once."""
    values = {name: own for chapter in chapters for name, own in chapter.summary.values.items()}
    levels = {level for own in values.values() for level in own}
    # The pooled values have their chapters. Here they would crowd out the figure.
    groups = sorted(levels - {ALL}) if len(levels) > 2 else sorted(levels, reverse=True)
    if len(groups) == 2 and groups[0] == ALL and _repeats(groups[1], values.values()):
        groups = groups[1:]
    rows = ([name, *(own.get(level, "") for level in groups)] for name, own in values.items())
    columns = ["", *(_NAMES.get(level, level) for level in groups)]
    blocks: list[TextTable] = [table("Life history, with 95% intervals", columns, rows)] * bool(
        values
    )
    pictures: list[Picture] = [own for chapter in chapters if (own := chapter.summary.picture)]

    def weight(warning: tuple[int, str]) -> tuple[bool, int]:
        title = chapters[warning[0]].title
        return warning[1].startswith(NOT_MADE), (*_HEAVIEST, title).index(title)

    every = [(i, text) for i, chapter in enumerate(chapters) for text in chapter.warnings]
    once: dict[str, tuple[int, str]] = {}
    for place, text in every:
        once.setdefault(_GROUPS.sub("", text), (place, text))
    findings = tuple(line for chapter in chapters for line in chapter.summary.findings)
    return Overview((*blocks, *pictures[:1]), findings, tuple(sorted(once.values(), key=weight)))


def _repeats(level: str, rows: Iterable[Mapping[str, str]]) -> bool:
    """Say whether one group has all the pooled values, as when only females were chosen."""
    return all(row.get(level) == row[ALL] for row in rows if ALL in row)
