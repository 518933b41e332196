"""What a referee would say of a curve, given its sample and the known size at birth."""

from collections.abc import Sequence

from centrum.growth.curves.result import GrowthFit
from centrum.growth.curves.sample import Sample

_YOUNG_YEARS = 2
_BIRTH_MARGIN = 0.25
_LEAST_LINF_SHARE = 0.8


def sample_warnings(sample: Sample) -> list[str]:
    """Warn of a sample that has no young animals."""
    if not len(sample.age) or sample.age.min() < _YOUNG_YEARS:
        return []
    return [
        f"There are no young animals: the youngest age is {sample.age.min():.3g}. The start of "
        "the curve, and so K, is a guess. Add some, or fix the length at birth with --l0."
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
                "Prefer a curve with a fixed L0, or add young animals."
            )
    return warnings
