"""What is said of the growth curves. A fit carries its own warnings to whatever uses it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from centrum.growth import GrowthFit
from centrum.growth.curves.plausibility import (
    curve_warnings,
    sample_warnings,
    scatter_advice,
    undercounted,
)
from centrum.growth.curves.sample import Sample
from centrum.outcomes import ALL, some_of

Groups = Mapping[str, Mapping[str, GrowthFit]]


def with_warnings(
    groups: Groups, samples: Mapping[str, Sample], births: Sequence[float], chosen: str
) -> Groups:
    """Add to each fit what is doubtful in it or in its sample."""
    own = {level: fits[chosen] for level, fits in groups.items()}
    apart = [level for level in own if level != ALL and not own[level].problem] or [ALL]
    short = undercounted([(own[level], samples[level]) for level in apart])
    return {
        level: {
            key: replace(
                fit,
                warnings=(
                    *sample_warnings(samples[level], fixed_birth=bool(fit.fixed)) * (fit.n > 3),
                    *fit.warnings,
                    *curve_warnings(fit, samples[level], births),
                    *short * (not fit.problem),
                ),
            )
            for key, fit in fits.items()
        }
        for level, fits in groups.items()
    }


def each_once(groups: Groups) -> list[str]:
    """Give each warning once, with the groups, and if not all of them the curves, that it is about."""
    about: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for level, fits in groups.items():
        for fit in fits.values():
            for text in filter(None, (fit.problem, *fit.warnings)):
                about[text][level].append(fit.label)

    def where(levels: Mapping[str, list[str]]) -> str:
        named = [
            level if len(labels) == len(groups[level]) else f"{level} ({', '.join(labels)})"
            for level, labels in levels.items()
        ]
        return "" if named == list(groups) else f"{'; '.join(named)}: "

    return [where(levels) + text for text, levels in about.items()]


def of_observed(
    data: pd.DataFrame,
    fits: Mapping[str, GrowthFit],
    samples: Mapping[str, Sample],
    *,
    advises: bool,
) -> list[str]:
    """Name the animals under half or over twice the curve, and say if another scatter would fit better."""
    grown, fit = data[data["age"] >= 2], fits[ALL]
    if fit.problem or grown.empty:
        return []
    far = grown["id"][~(grown["length"] / fit.predict(grown["age"])).between(0.5, 2)]
    said = f"Far from the curve: {some_of(far)}. Check the count, and the length."
    # Groups that grow apart would look like scatter that grows with length.
    apart = [level for level, own in fits.items() if level != ALL and not own.problem] or [ALL]
    advice = scatter_advice([(fits[level], samples[level]) for level in apart]) if advises else []
    return [said] * bool(len(far)) + advice
