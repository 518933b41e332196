"""What there is to say about one file's cells, gathered so that it can be said in one go."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from centrum.outcomes import CentrumError, counted, some_of

_MOST_LINES, _MOST_ROWS = 200, 20
SKIP_OPTION = "--skip-bad-cells"


@dataclass(frozen=True)
class BadCells:
    """Cells of one column that hold one text which cannot be used. `fault` has the remedy."""

    rows: tuple[int, ...]
    column: str
    text: str
    fault: str

    @property
    def place(self) -> str:
        """Where they are, in words."""
        rows = f"row{'s' * (len(self.rows) > 1)} {some_of(self.rows, _MOST_ROWS)}"
        return f"{rows}, column '{self.column}'" if self.column else rows


class BadTableError(CentrumError):
    """All the problems of a table. `cells` are those that can be corrected, or left empty."""

    def __init__(self, message: str, cells: Sequence[BadCells] = ()) -> None:
        super().__init__(message)
        self.cells = tuple(cells)


@dataclass
class Remarks:
    """Every table made from one file shares these. With `skip`, bad cells count as empty."""

    source: str
    skip: bool = False
    warnings: list[str] = field(default_factory=list)
    skipped: list[BadCells] = field(default_factory=list)
    _held: list[BadCells] | None = None

    def warn(self, *warnings: str) -> None:
        """Add the warnings that are new."""
        self.warnings += [text for text in dict.fromkeys(warnings) if text not in self.warnings]

    def report(self, bad: Iterable[BadCells]) -> None:
        """Refuse these cells, or note that they were left empty."""
        listed = self.skipped if self.skip else [] if self._held is None else self._held
        known = {(cells.column, cells.text) for cells in listed}
        new = [cells for cells in bad if (cells.column, cells.text) not in known]
        listed += new
        if self.skip and new:
            self.warn(f"{self.source}: left empty, as asked: {_briefly(new)}.")
        elif self._held is None and new:
            raise self._refusal([], new)

    @contextmanager
    def in_one_go(self) -> Iterator[list[str]]:
        """Hold back bad cells, and refuse them together with whatever is added to the list."""
        others: list[str] = []
        held: list[BadCells] = []
        self._held = held
        try:
            yield others
        except CentrumError as error:
            others.append(str(error))
        finally:
            self._held = None
        if others or held:
            raise self._refusal(others, held)

    def lines(self, bad: Sequence[BadCells]) -> list[str]:
        """Describe bad cells. Many with one fault in one column share a line."""
        alike: dict[tuple[str, str], list[BadCells]] = {}
        for cells in sorted(bad, key=lambda cells: cells.rows[0]):
            alike.setdefault((cells.column, cells.fault), []).append(cells)
        lines = []
        for (_, fault), own in alike.items():
            for cells in own if len(own) <= 3 else own[:1]:
                lines.append(f"{self.source}, {cells.place}: '{cells.text}' {fault}.")
            if len(own) > 3:
                lines[-1] += f" The same holds for {_briefly(own[1:], with_column=False)}."
        return lines

    def _refusal(self, others: Sequence[str], bad: Sequence[BadCells]) -> BadTableError:
        lines = [*dict.fromkeys(others), *self.lines(bad)]
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES:] = [f"... and {len(lines) - _MOST_LINES} more."]
        if bad:
            number = sum(len(cells.rows) for cells in bad)
            lines.append(f"To go on with {counted(number, 'cell')} left empty, give {SKIP_OPTION}.")
        return BadTableError("\n".join(lines), bad)


def _briefly(bad: Sequence[BadCells], *, with_column: bool = True) -> str:
    places = (cells.place if with_column else cells.place.partition(", column")[0] for cells in bad)
    return some_of((f"'{c.text}' ({place})" for c, place in zip(bad, places, strict=True)), 50)
