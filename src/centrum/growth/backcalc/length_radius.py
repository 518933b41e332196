"""The relation between body length and the radius of the centrum."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from centrum.geometry import Floats
from centrum.outcomes import CentrumError, Exclusion
from centrum.regression import (
    Ancova,
    LinearFit,
    ancova,
    complete,
    linear_fit,
    members,
)

FORMS = {"linear": "L = a + b R", "power": "ln L = a + b ln R", "quadratic": "L = a + b R + c R²"}


@dataclass(frozen=True)
class Relation:
    """One form of the relation. `aic` is on the scale of length, so that the forms compare."""

    form: str
    r: float
    aic: float
    regression: LinearFit

    def predict(self, radius: ArrayLike) -> Floats:
        """Return the length at each radius."""
        x = np.asarray(radius, float)
        terms = [c.estimate for c in self.regression.coefficients.values()]
        return (
            np.exp(terms[0]) * x ** terms[1] if self.form == "power" else np.polyval(terms[::-1], x)
        )


@dataclass(frozen=True)
class LengthRadius:
    """Each form for all animals and for each group, and whether the groups' lines differ."""

    groups: Mapping[str, Mapping[str, Relation]]
    ancova: Ancova | None
    exclusions: tuple[Exclusion, ...]


def fit_length_radius(
    radius: ArrayLike,
    length: ArrayLike,
    groups: ArrayLike | None = None,
    *,
    ids: Sequence[str] | None = None,
) -> LengthRadius:
    """Regress length at capture on radius at capture, in each of FORMS, by least squares."""
    kept, exclusions = complete({"radius": radius, "length": length}, ids)
    x, y = np.array([radius, length], float)[:, kept]
    if len(np.unique(x)) < 4 or min(x.min(), y.min()) <= 0:
        raise CentrumError(
            "Length on radius needs four or more animals of different sizes, all above 0."
        )
    labels = np.full(len(x), "") if groups is None else np.asarray(groups, str)[kept]

    def forms(x: Floats, y: Floats) -> dict[str, Relation]:
        fits = (
            linear_fit(y, {"b": x}),
            linear_fit(np.log(y), {"b": np.log(x)}),
            linear_fit(y, {"b": x, "c": x * x}),
        )
        sign = np.sign(fits[0].coefficients["b"].estimate)
        return {
            form: Relation(
                form,
                float(sign * np.sqrt(max(fit.r_squared, 0))),
                float(fit.aic + 2 * (form == "power") * np.log(y).sum()),
                fit,
            )
            for form, fit in zip(FORMS, fits, strict=True)
        }

    fitted = {level: forms(x[rows], y[rows]) for level, rows in members(labels, x, 4).items()}
    return LengthRadius(fitted, ancova(x, y, labels), exclusions)
