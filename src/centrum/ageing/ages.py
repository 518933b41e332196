"""From a count of bands to an age in years."""

from dataclasses import dataclass
from datetime import date

_NEAR_YEARS = 1 / 12


def year_fraction(day: date | str) -> float:
    """Return how far through the year a date, or an "MM-DD", is: from 0 to below 1."""
    in_leap_year = (
        date.fromisoformat(f"2000-{day}") if isinstance(day, str) else day.replace(year=2000)
    )
    return (in_leap_year - date(2000, 1, 1)).days / 366


@dataclass(frozen=True)
class AgeRule:
    """How bands keep time. The birth mark is age 0 and is not in the count.

    Without dates, band i stands for age i / `bands_per_year`, and so does a count of i.
    With `birth_date` and `band_date` ("MM-DD"), bands form on `band_date` and at even steps
    through the year. Age is then the time from birth to the last counted band, plus the time
    from the latest date of band formation to capture.

    Examples
    --------
    >>> rule = AgeRule(birth_date="07-01", band_date="01-01")
    >>> round(rule.age_at_band(1), 2), round(rule.age_at_capture(3, date(2020, 4, 1)), 2)
    (0.5, 2.75)
    """

    bands_per_year: float = 1.0
    birth_date: str | None = None
    band_date: str | None = None

    @property
    def dated(self) -> bool:
        """Whether ages are fractional, and so need a date of capture."""
        return self.birth_date is not None and self.band_date is not None

    def age_at_band(self, band: int) -> float:
        """Return the age at which a band formed; band 0 is the birth mark."""
        if band == 0:
            return 0.0
        first = (
            self._period - self._since_band(self.birth_date)
            if self.birth_date and self.dated
            else self._period
        )
        return first + (band - 1) * self._period

    def age_at_capture(self, count: int, captured: date | None) -> float | None:
        """Return the age of an animal with `count` bands; None if its date is needed but absent."""
        if not (self.birth_date and self.band_date):
            return self.age_at_band(count)
        if captured is None:
            return None
        if count:
            return self.age_at_band(count) + self._since_band(captured)
        since_birth = (year_fraction(captured) - year_fraction(self.birth_date)) % 1
        # With no band yet, a capture nearer the next birth date than the first band is a pup
        # born early, not an animal nearly a year old.
        return since_birth if since_birth <= (1 + min(self.age_at_band(1), 1)) / 2 else 0.0

    def near_band_date(self, captured: date | None) -> bool:
        """Say whether a capture is within a month of band formation, when a count is doubtful."""
        if not self.dated or captured is None:
            return False
        since = self._since_band(captured)
        return min(since, self._period - since) < _NEAR_YEARS

    def describe(self) -> str:
        """Return the rule in words."""
        rate = f"{self.bands_per_year:g} band pair{'' if self.bands_per_year == 1 else 's'} a year"
        if not self.dated:
            return f"Age is the count of bands beyond the birth mark, at {rate}."
        return (
            f"Age assumes {rate}, forming on {_spelt(self.band_date)}, and birth on "
            f"{_spelt(self.birth_date)}. It is the time from birth to the last band, plus the "
            "time from then to capture."
        )

    @property
    def _period(self) -> float:
        return 1 / self.bands_per_year

    def _since_band(self, day: date | str) -> float:
        return ((year_fraction(day) - year_fraction(self.band_date or "01-01")) % 1) % self._period


def _spelt(day: str | None) -> str:
    parsed = date.fromisoformat(f"2000-{day}")
    return f"{parsed.day} {parsed:%B}"
