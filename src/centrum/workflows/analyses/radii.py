"""Length against radius, and back-calculation."""

from contextlib import suppress
from dataclasses import dataclass, replace

import pandas as pd

from centrum.growth import BackCalculation, back_calculate, fit_length_radius
from centrum.growth.backcalc.models import MODELS, model_name
from centrum.growth.backcalc.radius_checks import check_birth_marks, column_variation
from centrum.growth.backcalc.summaries import against_observed, lee_tests, triangle, weighted_means
from centrum.outcomes import CentrumError, Exclusion, some_of
from centrum.regression import too_small
from centrum.report.findings import BackcalcFindings, RadiusFindings
from centrum.workflows.analyses.sources.interface import Source, only_agreed

_COMPARED = (
    "direct",
    "dahl-lea",
    "dahl-lea-linear",
    "dahl-lea-quadratic",
    "fraser-lee",
    "monastyrsky",
    "size-at-birth",
)


@dataclass(frozen=True)
class Backcalc:
    """A back-calculation model and its constants."""

    model: str = "fraser-lee"
    intercept: float | None = None
    birth_length: float | None = None
    birth_radius: float | None = None

    def given(self, birth_length: float | None) -> "Backcalc":
        """Return it with a known length at birth, if its model has a use for one."""
        used = "birth_length" in MODELS[model_name(self.model)].constants
        return replace(self, birth_length=self.birth_length or birth_length) if used else self

    def of(self, radii: pd.DataFrame) -> BackCalculation:
        """Apply it."""
        return back_calculate(
            radii,
            self.model,
            intercept=self.intercept,
            birth_length=self.birth_length,
            birth_radius=self.birth_radius,
        )


def analyse_backcalc(
    source: Source,
    how: Backcalc,
    *,
    length: str | None = None,
    birth_length: float | None = None,
) -> BackcalcFindings:
    """Back-calculate from each animal's agreed reading."""
    column, birth_length = source.length_column(length), birth_length or source.birth_length
    how = how.given(birth_length)
    radii, exclusions = agreed_radii(source, column)
    try:
        result = how.of(radii)
    except CentrumError as error:
        raise CentrumError(f"{source.path}: {error}") from None
    others = {result.model: result.rows}
    for name in _COMPARED:
        with suppress(CentrumError):
            plain = (
                replace(how, model=name, intercept=None).given(birth_length)
                if name == "size-at-birth"
                else Backcalc(name)
            )
            others.setdefault(name, plain.of(radii).rows)
    cells = triangle(result.rows)
    return BackcalcFindings(
        result=replace(result, exclusions=source.explained([*exclusions, *result.exclusions])),
        triangle=cells,
        means=weighted_means(cells),
        lee=lee_tests(result.rows),
        comparison=against_observed(others if result.n else {}),
        length_label=source.length_label(column),
    )


def with_animals(source: Source, found: BackcalcFindings) -> pd.DataFrame:
    """Return back-calculated lengths with each band's age and each animal's sex, ready to be fitted."""
    result = found.result
    rows = result.rows.assign(
        band_age=source.band_ages(result.rows["band"]),
        model=result.model,
        length_type=found.length_label,
    )
    if source.animals.find("sex"):
        rows.insert(1, "sex", rows["id"].map(source.by_id(source.groups("sex"))))
    return rows


def analyse_length_radius(
    source: Source, *, length: str | None = None, radius: str | None = None, by: str | None = None
) -> RadiusFindings:
    """Relate length to radius: from a table of radii, or from a column `radius` with a row an animal."""
    column = source.length_column(length)
    table = source.animals
    births = None
    along = None
    warnings: list[str] = []
    if radius:
        radius = table.column(radius, option="--radius")
        sizes = (table.numbers(name, must_be="above zero") for name in (radius, column))
        data = pd.DataFrame(
            dict(
                zip(
                    ("id", "radius", "length", "group"),
                    (source.labels(), *sizes, source.groups(by)),
                    strict=True,
                )
            )
        )
        exclusions: list[Exclusion] = []
        unit = table.unit(radius)
    else:
        radii, exclusions = agreed_radii(source, column)
        data = radii.drop_duplicates("id")[["id", "edge_radius", "length"]].rename(
            columns={"edge_radius": "radius"}
        )
        data["group"] = data["id"].map(source.by_id(source.groups(by)))
        unit = next(filter(None, radii.dropna(subset="edge_radius")["unit"]), "")
        every = source.radii(column)
        births, along = check_birth_marks(radii), column_variation(every[every["unit"] == unit])
    relation = fit_length_radius(
        data["radius"], data["length"], data["group"], ids=list(data["id"])
    )
    warnings += too_small(data["group"].fillna(""), relation.groups)
    if births and births.outliers:
        warnings.append(
            f"The birth mark is far from the usual radius in {some_of(births.outliers)}. "
            "Check it, and the scale."
        )
    if births and births.trend_p < 0.01:
        warnings.append(
            "The birth mark's radius changes with the animal's size, so readers may place it "
            "differently in old animals."
        )
    return RadiusFindings(
        relation,
        births,
        along,
        source.length_label(column),
        unit,
        source.explained([*exclusions, *relation.exclusions]),
        tuple(warnings),
        data.dropna(),
    )


def agreed_radii(source: Source, length: str | None) -> tuple[pd.DataFrame, list[Exclusion]]:
    """Return the radii of one reading for each animal, all in one unit, and who is left out."""
    every = source.radii(length)
    radii = only_agreed(every, source.path)
    kept = set(radii["id"])
    exclusions = [
        Exclusion(name, "no agreed reading")
        for name in every["id"].unique()
        if name and name not in kept
    ]
    measured = radii[radii["edge_radius"].notna()]
    if (measured["unit"] != "px").any():
        unscaled = measured[measured["unit"] == "px"].drop_duplicates("id")
        exclusions += [
            Exclusion(row["id"], f"section {row.get('section', row['id'])} has no scale")
            for _, row in unscaled.iterrows()
        ]
        radii = radii[~radii["id"].isin(unscaled["id"])]
    for column, kinds in (("unit", "units"), ("convention", "conventions")):
        used = set(radii[radii["edge_radius"].notna()].get(column, ())) - {""}
        if len(used) > 1:
            raise CentrumError(
                f"{source.path}: the radii are in several {kinds} ({some_of(sorted(used))}), "
                "which cannot be pooled. Convert them to one."
            )
    return radii, exclusions
