"""From a count of bands to an age in years."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from math import floor

from centrum.outcomes import some_of

_NEAR_YEARS = 1 / 12
# The edge corrects an age only this near to band formation, as a share of the time between bands.
_EDGE_WINDOW = 0.25
# In years after the day of birth: too soon for a band to be seen, and so late that the next pups are born.
_SOON, _BORN_EARLY = 0.25, 0.9


def year_fraction(day: date | str) -> float:
    """Return how far through the year a date, or an "MM-DD", is: from 0 to below 1."""
    in_leap_year = (
        date.fromisoformat(f"2000-{day}") if isinstance(day, str) else day.replace(year=2000)
    )
    return (in_leap_year - date(2000, 1, 1)).days / 366


@dataclass(frozen=True)
class AgeRule:
    """How bands keep time. The birth mark is age 0 and is not in the count.

    Bands form at `bands_per_year` and, after `change_age` if given, at `later_bands_per_year`.
    Without dates, a count stands for the age at which its last band formed.

    With `birth_date` and `band_date` ("MM-DD"), bands form on `band_date` and at even steps through
    the year. Age is then the time from birth to the last counted band, plus the time from the
    latest date of band formation to capture. If `band_edge` names the edge type of a forming band,
    the edge corrects for a band that is late (no such edge just after the date) or early (such an
    edge just before it). Band 1 is the first to form after birth, or the one nearest `first_band_age`.

    Examples
    --------
    >>> rule = AgeRule(birth_date="07-01", band_date="01-01")
    >>> round(rule.age_at_band(1), 2), round(rule.age_at_capture(3, date(2020, 4, 1)), 2)
    (0.5, 2.75)
    """

    bands_per_year: float = 1.0
    birth_date: str | None = None
    band_date: str | None = None
    change_age: float | None = None
    later_bands_per_year: float | None = None
    band_edge: str | None = None
    first_band_age: float | None = None

    @property
    def dated(self) -> bool:
        """Whether ages are fractional, and so need a date of capture."""
        return self.birth_date is not None and self.band_date is not None

    def age_at_band(self, band: int) -> float:
        """Return the age at which a band formed; band 0 is the birth mark."""
        if not band:
            return 0.0
        early = (
            self._bands_until(self.change_age)
            if self.change_age and self.later_bands_per_year
            else band
        )
        if band <= early or not (self.change_age and self.later_bands_per_year):
            return self._first_band + (band - 1) / self.bands_per_year
        return (
            self._next_band(self.change_age, self.later_bands_per_year)
            + (band - early - 1) / self.later_bands_per_year
        )

    def age_at_capture(
        self, count: int, captured: date | None = None, edge: str | None = None
    ) -> float | None:
        """Return the age of an animal with `count` bands; None if its date is needed but absent."""
        if not (self.birth_date and self.band_date):
            return self.age_at_band(count)
        if captured is None:
            return None
        if not count:
            since_birth = self._since_birth(captured)
            # With no band yet, a capture nearer the next birth date than the first band is a pup
            # born early, not an animal nearly a year old.
            early = (1 + min(self._first_band, 1)) / 2 if self._first_band >= _SOON else _BORN_EARLY
            return since_birth if since_birth <= early else 0.0
        since, period = self._since_band(count, captured)
        if self.band_edge and edge and edge != self.band_edge and since < _EDGE_WINDOW * period:
            since += period
        elif self.band_edge and edge == self.band_edge and since > (1 - _EDGE_WINDOW) * period:
            since -= period
        return max(self.age_at_band(count) + since, 0.0)

    def warnings(self, animals: Iterable[tuple[str, float, date | None]]) -> list[str]:
        """Say what speaks against the rule, given each animal's name, count and date of capture."""
        if not self.dated:
            return []
        first = self._first_band
        late = [
            name
            for name, count, day in animals
            if day and count == 0 and first + _SOON / 2 < self._since_birth(day) < _BORN_EARLY
        ]
        said = [f"{some_of(late)}: no band yet, though by the rule band 1 had formed."] * bool(late)
        if late or (first < _SOON and not self.first_band_age):
            said.append(
                f"Band 1 is taken to form {365 * first:.0f} days after birth. If it forms later, state "
                "the age at the first band (--first-band-age)."
            )
        return [" ".join(said)] * bool(said)

    def doubtful(self, count: int, captured: date | None, edge: str | None) -> bool:
        """Say whether a capture is within a month of band formation, with no edge to settle it."""
        if not self.dated or captured is None or (self.band_edge and edge):
            return False
        since, period = self._since_band(max(count, 1), captured)
        return min(since, period - since) < _NEAR_YEARS

    def describe(self) -> str:
        """Return the rule in words."""
        rate = f"{self.bands_per_year:g} band pair{'' if self.bands_per_year == 1 else 's'} a year"
        if self.change_age and self.later_bands_per_year:
            rate += f" to age {self.change_age:g} and {self.later_bands_per_year:g} after it"
        if self.first_band_age:
            rate += f", the first at age {self._first_band:.2f}"
        if not self.dated:
            return f"Age is the count of bands beyond the birth mark, at {rate}."
        return (
            f"Age assumes {rate}, forming on {_spelt(self.band_date)}, and birth on "
            f"{_spelt(self.birth_date)}. It is the time from birth to the last band, plus the "
            f"time from then to capture{', corrected by the edge' if self.band_edge else ''}."
        )

    @property
    def _offset(self) -> float:
        """The age of some band formation, from which the rest follow at even steps."""
        if not (self.birth_date and self.band_date):
            return 0.0
        return (year_fraction(self.band_date) - year_fraction(self.birth_date)) % 1

    @property
    def _first_band(self) -> float:
        usual, rate = self._next_band(0, self.bands_per_year), self.bands_per_year
        if not (self.first_band_age and self.dated):
            return self.first_band_age or usual
        return usual + max(round((self.first_band_age - usual) * rate), 0) / rate

    def _since_birth(self, captured: date) -> float:
        return (year_fraction(captured) - year_fraction(self.birth_date or "01-01")) % 1

    def _next_band(self, after_age: float, rate: float) -> float:
        return self._offset + (floor((after_age - self._offset) * rate + 1e-9) + 1) / rate

    def _bands_until(self, age: float) -> int:
        return floor((age - self._first_band) * self.bands_per_year + 1e-9) + 1

    def _since_band(self, count: int, captured: date) -> tuple[float, float]:
        """Return the time since the last band should have formed, and the time between bands."""
        last = self.age_at_band(count)
        period = self.age_at_band(count + 1) - last
        since = year_fraction(captured) - year_fraction(self.birth_date or "01-01") - last + 1e-9
        return since % 1 % period - 1e-9, period


def _spelt(day: str | None) -> str:
    parsed = date.fromisoformat(f"2000-{day}")
    return f"{parsed.day} {parsed:%B}"
