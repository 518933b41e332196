"""What a referee would say of a curve, given its sample and the known size at birth."""

from collections.abc import Sequence

import numpy as np

from centrum.geometry import Floats
from centrum.growth.curves.result import GrowthFit
from centrum.growth.curves.sample import Sample

_YOUNG_YEARS = 2
_BIRTH_MARGIN = 0.25
_LEAST_LINF_SHARE = 0.8
# In validated studies, half the counts fall short of age at this share of L∞ (Harry 2018).
UNDERCOUNTED_FROM = 0.88
# By so much of AIC, one model is clearly the better.
_CLEARLY = 6


def lacks_young(ages: Floats) -> bool:
    """Say whether a sample has no animal young enough to show where the curve starts."""
    return bool(np.isfinite(ages).any() and np.nanmin(ages) >= _YOUNG_YEARS)


def sample_warnings(sample: Sample, *, fixed_birth: bool = False) -> list[str]:
    """Warn of a sample that has no young animals, unless the curve's start is fixed."""
    if fixed_birth or not lacks_young(sample.age):
        return []
    return [
        f"There are no young animals: the youngest age is {sample.age.min():.3g}. The start of "
        "the curve, and so K, is a guess. Add some, or fix the length at birth: with --l0 or, "
        "for a study's report, in its protocol."
    ]


def curve_warnings(fit: GrowthFit, sample: Sample, birth_lengths: Sequence[float]) -> list[str]:
    """Warn of a curve that starts far from the `birth_lengths`, or ends far below the largest animal."""
    if fit.problem:
        return []
    warnings, linf, largest = [], fit.parameters.get("linf"), sample.length.max()
    if linf and linf.estimate < _LEAST_LINF_SHARE * largest:
        warnings.append(
            f"L∞ ({linf.estimate:.4g}) is far below the largest length ({largest:.4g}). "
            "Check that length, and whether old animals are missing."
        )
    if birth_lengths:
        start, low, high = fit.predict(0)[0], min(birth_lengths), max(birth_lengths)
        if start < (1 - _BIRTH_MARGIN) * low or start > (1 + _BIRTH_MARGIN) * high:
            known = f"{low:g}" if low == high else f"{low:g} to {high:g}"
            warnings.append(
                f"The length at age 0 ({start:.4g}) is far from the size at birth ({known}). "
                "Check that size and its unit. Then prefer a curve with a fixed L0, or add the young."
            )
    return warnings


def undercounted(groups: Sequence[tuple[GrowthFit, Sample]]) -> list[str]:
    """Warn of the animals that are so near their group's L∞ that their counts may fall short."""
    large = sum(
        int((sample.length > UNDERCOUNTED_FROM * linf.estimate).sum())
        for fit, sample in groups
        if (linf := fit.parameters.get("linf"))
        and (sample.weight == 1).all()
        and not sample.repeated
    )
    said = (
        f"{large} of the animals {'is' if large == 1 else 'are'} above {UNDERCOUNTED_FROM:.0%} of L∞. "
        "At that size most counts of sharks and rays fall short of validated ages (Harry 2018), so "
        "longevity may be too low, and M too high."
    )
    return [said] * bool(large)


def scatter_advice(fitted: Sequence[tuple[GrowthFit, Sample]]) -> list[str]:
    """Say so if scatter in proportion to length is clearly likelier, even about these same curves."""
    gain = 0.0
    for fit, sample in fitted:
        mean = fit.predict(sample.age)
        if sample.repeated or mean.min() <= 0 or not fit.rss > 1e-12:
            return []
        shares = ((sample.length / mean - 1) ** 2).sum()
        gain += fit.n * np.log(fit.rss / shares) - 2 * np.log(mean).sum()
    said = (
        "The scatter grows with length, so the limits for 95% of animals are too wide for the young "
        "and too narrow for the old. --error cv fits better."
    )
    return [said] * bool(gain > _CLEARLY)
