"""reference.csv: the frozen counts of a study's reference collection."""

from pathlib import Path

from centrum.formats.tables.finding.sheets import read_table

REFERENCE_FILE = "reference.csv"


def reference_counts(study: Path) -> dict[str, float] | None:
    """Return each reference animal's count; None if the study has no such collection."""
    if not (study / REFERENCE_FILE).exists():
        return None
    table = read_table(study / REFERENCE_FILE, ["id", "count"])
    counts = table.numbers(table.column("count"), must_be="zero or more").tolist()
    return {own: n for own, n in zip(table.ids(table.column("id")), counts, strict=True) if n == n}
