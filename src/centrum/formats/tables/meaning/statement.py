"""The line that says how a table was understood. Every result starts with it."""

import numpy as np

from centrum.formats.tables.meaning.animal_rows import animal_of_each_row
from centrum.formats.tables.meaning.meaning import Meaning
from centrum.formats.tables.meaning.structure import even_step
from centrum.formats.tables.names import ROLES, key, unit_of
from centrum.formats.tables.radii import radius_columns
from centrum.outcomes import some_of

_MOST_LEVELS = 200


def statement(meaning: Meaning) -> str:
    """Say where the table is, what a row is, and which columns are used for what."""
    table = meaning.table
    where = f"Sheet '{table.sheet}'" if table.sheet else table.path.name
    rows = len(np.unique(table.row_numbers)) if meaning.crossed else len(table)
    size = _many(rows, "row")
    if meaning.filters:
        size = f"{rows:,} of {_many(meaning.rows, 'row')} ({', '.join(meaning.filters)})"
    sentences = [f"{where}: {size}, {_rows(meaning)}."]
    if pooled := _pooled(meaning):
        sentences.append(f"Pooled: {pooled}.")
    if roles := _roles(meaning):
        sentences.append(f"{roles[0].upper()}{roles[1:]}.")
    if meaning.crossed and meaning.crossed.note:
        sentences.append(meaning.crossed.note)
    if skipped := sum(len(bad.rows) for bad in table.remarks.skipped):
        sentences.append(f"{_many(skipped, 'bad cell')} left empty.")
    return " ".join(sentences)


def _many(number: float, noun: str) -> str:
    plural = "es" if noun.endswith("s") else "s"
    return f"{round(number, 2):,.12g} {noun}{plural * (number != 1)}"


def _rows(meaning: Meaning) -> str:
    table, ids = meaning.table, meaning.table.role("id")
    if meaning.frequencies is not None:
        total = float(meaning.frequencies.sum())
        rates = meaning.frequencies.max(initial=1) <= 1 and (meaning.frequencies % 1).any()
        return _counted_rows(meaning, "rates or shares" if rates else _many(total, "animal"))
    if not ids and set(meaning.request.needs) == {"age"} and table.find_all("female_pups"):
        return "one for each age"
    if meaning.row_is == "animal" or not ids:
        return "one for each animal"
    animals = _many(len(animal_of_each_row(table.data[ids])[0]), "animal")
    each = meaning.row_is if meaning.has_radii or meaning.row_is == "read" else "age"
    return f"one for each {each} of {animals} named in '{ids}'"


def _counted_rows(meaning: Meaning, animals: str) -> str:
    table, crossed = meaning.table, meaning.crossed
    by = f"by '{meaning.frequency}'"
    if crossed:
        what = "sample" if key(crossed.headings) in ("date", "sample") else "column"
        of = "" if what == "sample" or crossed.reads else f", one for each {crossed.headings}"
        by = f"in {_many(crossed.across, what)}{of}"
    if meaning.means:
        return f"each the mean length at one age, of {animals} in all {by}"
    if meaning.row_is == "tally":
        return f"a tally of {animals} {by}"
    if meaning.row_is == "age class":
        return f"age classes with {animals} {by}"
    step = even_step(table.data[table.needed("length")].known, with_gaps=True)
    return f"the middles of length classes{f' {step:g} wide' if step else ''}, with {animals} {by}"


def _pooled(meaning: Meaning) -> str:
    """Name the columns that divide a tally's animals, and that the job does not look at."""
    table, request = meaning.table, meaning.request
    if meaning.frequencies is None or meaning.means:
        return ""
    used = {meaning.frequency, *meaning.reads, *_columns(meaning).values(), table.role("id")}
    used |= {table.find(name) for name in request.others}
    if meaning.crossed:
        used.add(meaning.crossed.headings)
    return ", ".join(
        f"{levels} values of '{name}'"
        for name, column in table.data.items()
        if name not in used
        and 1 < (levels := len(column.used)) <= min(_MOST_LEVELS, len(table) / 2)
    )


def _columns(meaning: Meaning) -> dict[str, str]:
    table = meaning.groups
    wanted = [role for role in (*meaning.request.needs, *meaning.request.uses) if role in ROLES]
    return {role: found[0] for role in wanted if len(found := table.candidates(role)) == 1}


def _roles(meaning: Meaning) -> str:
    table, long, parts = meaning.table, meaning.long_reads, []
    if "reads" in meaning.request.needs and long:
        parts.append(f"counts are '{long.value}', by '{long.by[0]}'")
    elif "reads" in meaning.request.needs and meaning.reads and not meaning.crossed:
        parts.append(f"reads are {some_of(map(repr, meaning.reads), 12)}")
    for role, column in _columns(meaning).items():
        if meaning.crossed and column == meaning.crossed.headings:
            continue
        unit, part = meaning.groups.unit(column), f"{role.replace('_', ' ')} is '{column}'"
        if role == "age" and unit not in ("", "years"):
            part += f", turned from {unit} into years"
        elif unit and not unit_of(column) and ROLES[role].measure:
            part += f" in {unit}"
        if long and column == long.value:
            part += " (an animal's agreed read, or else the median of its reads)"
        parts.append(part)
    if meaning.has_radii and meaning.request.wants("radii"):
        columns, summed = radius_columns(table)
        names = f"'{columns[0]}'" + f" to '{columns[-1]}'" * (len(columns) > 1)
        parts.append(f"radii are {'running sums of ' * summed}{names}")
    return "; ".join(parts)
