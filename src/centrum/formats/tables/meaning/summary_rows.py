"""Rows that are no data, and must not be taken for animals: totals, footnotes and repeated headers."""

import re
from math import isclose

import numpy as np

from centrum.formats.tables.columns import Mask
from centrum.formats.tables.meaning.blocks import as_one_table
from centrum.formats.tables.table import Table

_ANYWHERE = r"(grand |sub-? ?)?(totals?|totale?s|sum|suma|soma|somme|mean|average|promedio|moyenne)"
_TOTAL = re.compile(_ANYWHERE + r"( \D+)?:?", re.IGNORECASE)
# These could also be a name, so they count only at the top or the foot.
_SUMMARY = re.compile(
    _ANYWHERE + r"( \D+)?:?|\((blank|en blanco|vazio|vide)\)"
    r"|(avg|m[eé]dia|median|s\.?d\.?|st ?dev|min(imum)?|max(imum)?|count):?",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(
    r"[*#†].+|(notes?|notas?|source|fuente|fonte)\b.+|(\S+ ){5}.+", re.IGNORECASE
)
_RULE = re.compile(r"[-=_`]{3,}")
_FEWEST_TERMS, _MOST_AT_AN_END = 5, 30


def without_summaries(table: Table) -> Table:
    """Leave out the labelled summaries at a table's foot. This suits a study's own files."""
    return _without(table, _labelled_at_foot(table, notes=False), "a summary")


def only_data(table: Table) -> Table:
    """Leave out every row that is no data, and say so."""
    table = _between_rules(table)
    if not (filled := np.any([column.filled for column in table.data.values()], axis=0)).all():
        table = table.only(filled)
    table = as_one_table(table)
    table = _without(table, _repeated_headers(table), "the header again")
    table = _without(table, _labelled_at_foot(table, notes=True), "a summary or a note")
    table = _without(table, _totals(table), "a summary")
    if _ends_in_sums(table):
        table.remarks.warn(
            f"{table.source}, row {table.row_numbers[-1]}: its numbers are the sums of those above, "
            "so it is left out as a total."
        )
        table = table.only(np.arange(len(table) - 1))
    return table


def _without(table: Table, rows: Mask, what: str) -> Table:
    if not rows.any() or rows.all():
        return table
    labels = np.array([_label(table, place) for place in np.flatnonzero(rows).tolist()])
    for label in dict.fromkeys(labels.tolist()):
        where = table.rows_text(np.flatnonzero(rows)[labels == label])
        table.remarks.warn(
            f"{table.source}, {where}: '{label[:40]}' is {what}, not an animal, and is left out."
        )
    return table.only(~rows)


def _label(table: Table, place: int) -> str:
    return next(filter(None, table.row(place)), "")


def _between_rules(table: Table) -> Table:
    """A row of dashes divides data from statistics. ObjectJ puts the statistics first."""
    top = range(min(len(table), _MOST_AT_AN_END))
    rule = next((i for i in top if _RULE.fullmatch(_label(table, i))), None)
    if rule is not None and (not rule or _SUMMARY.fullmatch(_label(table, rule - 1))):
        table = table.only(np.arange(rule + 1, len(table)))
    foot = range(max(len(table) - _MOST_AT_AN_END, 0), len(table))
    rules = [i for i in foot if all(map(_RULE.fullmatch, filter(None, table.row(i))))]
    return table.only(np.setdiff1d(np.arange(len(table)), rules)) if rules else table


def _repeated_headers(table: Table) -> Mask:
    same = np.zeros(len(table), int)
    for name, column in table.data.items():
        same += np.isin(
            column.codes,
            [column.values.index(own) for own in table.names_of(name) if own in column.values],
        )
    return same >= max(0.6 * len(table.data), min(len(table.data), 2))


def _labelled_at_foot(table: Table, *, notes: bool) -> Mask:
    kept = len(table)
    while kept > 1:
        first, *rest = [*filter(None, table.row(kept - 1))] or [""]
        if not (_SUMMARY.fullmatch(first) or (notes and not rest and _FOOTNOTE.fullmatch(first))):
            break
        kept -= 1
    if (
        kept
        and kept < len(table)
        and (np.array(table.text(table.columns[0])[:kept]) == _label(table, kept)).any()
    ):
        # The first column has this text in the data too: it may be a reader called Max.
        return np.zeros(len(table), bool)
    return np.arange(len(table)) >= kept


def _totals(table: Table) -> Mask:
    """Find subtotals between the data. A label on many rows names a group instead."""
    found, before = np.zeros(len(table), bool), np.zeros(len(table), bool)
    for column in list(table.data.values())[:3]:
        labels = [
            i
            for i, text in enumerate(column.values)
            if text[:1] in "TtSsMmAaGgPp" and _TOTAL.fullmatch(text)
        ]
        found |= np.isin(column.codes, labels) & ~before
        before |= column.filled
    return found if found.mean() < 0.34 else np.zeros(len(table), bool)


def _ends_in_sums(table: Table) -> bool:
    if len(table) <= _FEWEST_TERMS:
        return False
    summed = 0
    for column in table.data.values():
        if not column[-1] or column.rough is None or not column.rough[-1] > 0:
            continue
        terms = np.nan_to_num(column.rough[:-1])
        if np.count_nonzero(terms) < _FEWEST_TERMS or not isclose(
            terms.sum(), column.rough[-1], rel_tol=1e-3
        ):
            return False
        summed += 1
    return summed > 0
