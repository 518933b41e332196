"""Units of length, weight and time, however they are spelt."""

import re
import unicodedata
from functools import lru_cache

# Each unit's size among those of its measure, and its spellings. A plural "s" may follow any.
_UNITS: dict[str, dict[str, tuple[float, str]]] = {
    "length": {
        "nm": (1e-6, "nanometer nanometre"),
        "µm": (1e-3, "um u00b5m u03bcm micron micra micrometer micrometre micrometro"),
        "mm": (1.0, "millimeter millimetre milimetro"),
        "cm": (10.0, "centimeter centimetre centimetro"),
        "m": (1e3, "meter metre metro"),
        "in": (25.4, "inch inches pulgada polegada pouce"),
        "ft": (304.8, "foot feet"),
    },
    "weight": {
        "mg": (1e-3, "milligram"),
        "g": (1.0, "gr gm gram gramme gramo grama"),
        "kg": (1e3, "kilo kilogram kilogramme kilogramo quilograma"),
        "oz": (28.349523125, "ounce"),
        "lb": (453.59237, "pound libra"),
    },
    "time": {
        "days": (1 / 365.25, "d day dia jour"),
        "weeks": (7 / 365.25, "wk week semana semaine"),
        "months": (1 / 12, "mo mth mon month mes meses mois"),
        "years": (1.0, "y yr year ano anio an annee"),
    },
    "pixels": {"px": (1.0, "pixel pix")},
}
_SIZES = {
    unit: (measure, size) for measure, own in _UNITS.items() for unit, (size, _) in own.items()
}
_SPELLINGS = {
    spelling + plural: unit
    for plural in ("s", "")
    for own in _UNITS.values()
    for unit, (_, others) in own.items()
    for spelling in (unit.replace("µ", "u"), *others.split())
    if not (plural and len(spelling) == 1)
}


@lru_cache(maxsize=2**12)
def plain_words(text: str) -> tuple[str, ...]:
    """Return the words of a heading or a cell, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold()).replace("μ", "u")
    return tuple(
        re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
    )


def unit_named(text: str) -> str:
    """Return the usual name of a unit, or "" if the text is none.

    Examples
    --------
    >>> unit_named("Micrometers"), unit_named("años"), unit_named("TL")
    ('µm', 'years', '')
    """
    return _SPELLINGS.get("".join(plain_words(text)), "")


def measure_of(unit: str) -> str:
    """Return what a unit measures: length, weight, time or pixels; "" if it is not known."""
    return _SIZES.get(unit_named(unit), ("", 0))[0]


def factor(unit: str, to: str) -> float | None:
    """Return what turns a value in one unit into another; None if nothing does."""
    if not measure_of(unit) or measure_of(unit) != measure_of(to):
        return 1.0 if unit.casefold() == to.casefold() else None
    return _SIZES[unit_named(unit)][1] / _SIZES[unit_named(to)][1]
