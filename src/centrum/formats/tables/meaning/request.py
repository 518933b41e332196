"""What a job wants from a table, and what its user has said about that table."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from centrum.formats.tables.dates import DateOrder

NO_FREQUENCY = "none"


@dataclass(frozen=True)
class Request:
    """`needs` are the roles that a job cannot do without, and `uses` those that it takes if there.

    Besides the roles in `names.ROLES`, they may hold "reads" and "radii".

    - `columns` gives roles to columns, as {"age (months)": "Edad"}. The unit is optional.
    - `reads` are columns, or readers in a column of readers. `others` are further columns that
      the job was told to use, as to group by.
    - `only` keeps the rows in which each column has its value, or one of a list of values.
    - `corrections` replaces cells, by row number and column, without changing the file.
    - `is_known_id` says whether a text names an animal that the job already knows of.
    - `mature` are the stages that count as mature.
    """

    needs: Sequence[str] = ()
    uses: Sequence[str] = ()
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    reads: Sequence[str] = ()
    others: Sequence[str] = ()
    frequency: str | None = None
    only: Sequence[tuple[str, str]] = ()
    readers: Sequence[str] = ()
    date_order: DateOrder | None = None
    skip_bad_cells: bool = False
    corrections: Mapping[tuple[int, str], str] = field(default_factory=dict)
    is_known_id: Callable[[str], bool] | None = None
    mature: Sequence[str] = ()

    def wants(self, role: str) -> bool:
        """Say whether the job needs a role, or would use it."""
        return role in self.needs or role in self.uses

    @property
    def names(self) -> list[str]:
        """Every column that the user named."""
        frequency = [self.frequency] if self.frequency not in (None, NO_FREQUENCY) else []
        filters = [column for column, _ in self.only]
        return [
            *self.columns.values(),
            *self.reads,
            *self.others,
            *filter(None, frequency),
            *filters,
        ]
