"""Where a sheet's header is, and what it calls each column."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import isfinite

from centrum.formats.tables import cells, dates
from centrum.formats.tables.finding.grid import Grid, Merge
from centrum.formats.tables.names import bare_name, has_a_role, key, unit_of
from centrum.formats.tables.units import unit_named

# The header is looked for in so many rows, and judged against so many.
ROWS_SEARCHED, ROWS_COMPARED = 60, 300
_VALUE = re.compile(r"[+-]?[\d.,]*\d(\s*[^\W\d]{1,2}|[+?*])?|\d+[./-]\d+[./-]\d+.*|#NO-RESULT!")


@dataclass(frozen=True)
class Header:
    """`first_row` is the place in the grid where the data start. A heading is "" if there is none.

    Each of `headings` is a column's own heading, and the one above it.
    """

    first_row: int
    headings: tuple[tuple[str, str], ...]

    def names(self) -> list[tuple[str, ...]]:
        """Return each column's name, no two the same, and then the other names that it goes by."""
        own_counts = Counter(own for own, _ in self.headings)
        above_counts = Counter(above for _, above in self.headings)
        found: list[tuple[str, ...]] = []
        for place, (own, above) in enumerate(self.headings):
            if above and (not own or _is_unit(own)):
                unit = own.strip("()[] ")
                found.append((f"{above} ({unit})" if unit and not unit_of(above) else above,))
            elif above:
                alone = own_counts[own] == 1 and not _is_value(own)
                shared = above_counts[above] > 1
                others = [own, above] if not shared else [own, f"{own} ({unit_of(above)})"]
                found.append((*[own] * alone, f"{above} {own}", *others))
            else:
                found.append((own or f"column {letter(place)}",))
        taken = Counter(name for name, *_ in found)
        return [
            names if taken[names[0]] == 1 else (f"{names[0]} @{letter(place)}", *names)
            for place, names in enumerate(found)
        ]


def letter(place: int) -> str:
    """Return a column's letters in a spreadsheet: A for 0."""
    return (letter(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def find_header(grid: Grid, wanted: Collection[str], merges: Sequence[Merge] = ()) -> Header:
    """Return the header: the row that is least like the data below it, with any second row.

    `wanted` are names that the user gave, and that the header must therefore hold.
    """
    rows = [
        [" ".join(cell.split()) for cell in grid.row(i)]
        for i in range(min(len(grid.row_numbers), ROWS_COMPARED))
    ]
    body = _Body(rows)
    keys = set(map(key, wanted))
    scores = [body.unlike(i, keys) for i in range(min(max(len(rows) - 1, 1), ROWS_SEARCHED))]
    place = scores.index(max(scores))
    if body.starts_with_data(place):
        return Header(0, (("", ""),) * len(grid.columns))

    def touches(i: int) -> bool:
        return 0 <= i < len(rows) - 1 and grid.row_numbers[i + 1] == grid.row_numbers[i] + 1

    def spread(i: int) -> list[str]:
        own = [merge for merge in merges if merge[0] <= grid.row_numbers[i] - 1 <= merge[1]]
        return _spread(rows[i], rows[i + 1], own)

    if touches(place) and body.continues(place, keys):
        upper = place
    elif touches(place - 1) and body.groups(rows[place - 1], rows[place]):
        upper = place - 1
    else:
        return Header(place + 1, tuple((cell, "") for cell in rows[place]))
    lower = upper + 1
    own = rows[lower]
    if touches(lower) and _only_units(rows[lower + 1]):
        lower += 1
        own = [
            f"{a} ({b.strip('()[]')})" if b else a for a, b in zip(own, rows[lower], strict=True)
        ]
    pairs = zip(own, spread(upper), strict=True)
    return Header(lower + 1, tuple((a, "" if a == b else b) for a, b in pairs))


class _Body:
    """What the columns hold, judged by the rows of a sheet's top."""

    def __init__(self, rows: Sequence[Sequence[str]]) -> None:
        self._rows = rows
        lower = rows[min(len(rows) // 3, ROWS_SEARCHED) :] if len(rows) > 2 else rows[-1:]
        filled = [
            [c for c in column if not cells.has_no_value(c)] for column in zip(*lower, strict=True)
        ]
        most = max(map(len, filled))
        self._used = [i for i, own in enumerate(filled) if own and len(own) >= 0.3 * most]
        self._numeric = {
            i for i in self._used if 2 * sum(map(_is_value, filled[i])) > len(filled[i])
        }

    def unlike(self, place: int, keys: Collection[str]) -> float:
        """Score a row as the header."""
        row, below = self._rows[place], self._rows[place + 1 : place + 40]
        # A reader's name that is asked for may also fill a column of readers.
        once = (
            c
            for i, c in enumerate(row)
            if sum(own[i] == c for own in self._rows[:ROWS_SEARCHED]) < 3
        )
        score = 3.0 * len(
            {k for cell in once for k in (key(cell), key(bare_name(cell))) if k in keys}
        )
        for i in self._used:
            if not row[i]:
                continue
            if _is_value(row[i]):
                # Dates over counts are the headings of samples.
                alike = sum(dates.looks_like_a_sample(other[i]) for other in below[:3])
                score += 0.1 + 0.9 * (not alike and dates.looks_like_a_sample(row[i]))
            elif not cells.has_no_value(row[i]):
                repeated = any(other[i] == row[i] for other in below[:5])
                score += 1 if i in self._numeric else 0.1 if repeated else 0.5
                score += 0.5 * has_a_role(row[i])
        if len(self._used) > 1 and (len(set(row) - {""}) < 2 or row[0].startswith("# ")):
            score -= 1
        # A row of the data must be clearly better than the rows above it.
        above = self._rows[:place]
        return score - 0.01 * place - 1.0 * sum(self._is_data(other) for other in above)

    def starts_with_data(self, place: int) -> bool:
        """Say whether the sheet has no header at all."""
        row = self._rows[place]
        numbers = [cells.rough_number(row[i]) for i in self._used]
        if not row[self._used[0] if self._used else 0] or len(self._rows) < 3:
            return False
        years = all(map(dates.looks_like_a_sample, (row[i] for i in self._used[1:])))
        return (
            self._is_data(self._rows[0])
            and all(map(isfinite, numbers))
            and not (years and len(numbers) > 1)
        )

    def continues(self, place: int, keys: Collection[str]) -> bool:
        """Say whether the row below the header is a second row of it."""
        header, row = self._rows[place], self._rows[place + 1]
        if _only_units(row):
            return True
        over_numbers = [row[i] for i in self._numeric if not cells.has_no_value(row[i])]
        gaps = [i for i in self._used if not header[i] or header.count(header[i]) > 1]
        fills_gaps = bool(gaps) and all(row[i] for i in gaps if not header[i])
        if not over_numbers or all(cell.startswith("--") for cell in over_numbers):
            return False
        if any(map(_is_value, over_numbers)):
            # Numbered columns under one heading: Reader, over 1 and 2.
            first = self._used[0]
            numbered = [row[i] for i in self._used if row[i] != header[i] and _is_value(row[i])]
            return (
                fills_gaps
                and row[first] in ("", header[first])
                and bool(header[first])
                and len(set(numbered)) == len(numbered)
            )
        named = any(has_a_role(cell) or key(cell) in keys for cell in over_numbers)
        described = len(set(over_numbers)) == len(self._numeric) > 2
        return fills_gaps or named or described

    def groups(self, above: Sequence[str], header: Sequence[str]) -> bool:
        """Say whether the row above the header holds headings too, and is no title."""
        filled = [i for i, cell in enumerate(above) if cell]
        gaps = [i for i in self._used if not header[i] or header.count(header[i]) > 1]
        if above[0].startswith("#") or self._is_data(above):
            return False
        if len(filled) == 1:
            return filled[0] > min(self._used, default=0)
        return bool(gaps) or filled[0] > 0 or any(has_a_role(above[i]) for i in filled[1:])

    def _is_data(self, row: Sequence[str]) -> bool:
        values = sum(
            _is_value(row[i]) or (bool(row[i]) and cells.has_no_value(row[i]))
            for i in self._numeric
        )
        return (
            bool(self._numeric) and values == len(self._numeric) and all(row[i] for i in self._used)
        )


def _spread(upper: Sequence[str], lower: Sequence[str], merges: Sequence[Merge]) -> list[str]:
    """Carry each upper heading over the columns that it is merged across, or that follow it."""
    spread = list(upper)
    for _, _, left, right in merges:
        if left < len(upper):
            spread[left : right + 1] = [upper[left]] * len(spread[left : right + 1])
    if not any(left < right for _, _, left, right in merges):
        for before, place in pairwise(range(len(upper))):
            if not spread[place] and lower[place] and lower[before] and not _is_unit(lower[before]):
                spread[place] = spread[before]
    return spread


def _is_value(cell: str) -> bool:
    return bool(_VALUE.fullmatch(cell))


def _is_unit(cell: str) -> bool:
    """A lone capital may be a sex or a reader, and "Year" a column of its own."""
    return bool(unit_named(cell)) and not re.fullmatch("[A-Z]|(?i:year|month|day)", cell)


def _only_units(row: Sequence[str]) -> bool:
    """Not "m" alone, which could be a male."""
    filled = [cell for cell in row if not cells.is_missing(cell)]
    units = [cell for cell in filled if unit_named(cell) or re.fullmatch(r"[(\[].*[)\]]", cell)]
    return bool(filled) and len(units) == len(filled) and {cell.lower() for cell in filled} != {"m"}
