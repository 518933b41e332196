"""The main results as plain plots in which every dot is an animal, for the plugin to show."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from centrum.geometry import Floats
from centrum.outcomes import ALL, CentrumError
from centrum.workflows.analyses.growth import analyse_growth
from centrum.workflows.analyses.growth_options import GrowthOptions
from centrum.workflows.analyses.precision import analyse_precision
from centrum.workflows.analyses.radii import analyse_length_radius
from centrum.workflows.analyses.sources.study import StudySource
from centrum.workflows.publishing.full_report import report_on

_OUTLIER_SDS = 2.5


@dataclass(frozen=True)
class Plot:
    """`dots` has the columns section, x, y, group and outlier. `lines` are curves by group."""

    x_label: str
    y_label: str
    dots: pd.DataFrame
    lines: Mapping[str, tuple[Floats, Floats]]
    summary: str


@dataclass(frozen=True)
class Overview:
    """Each plot by its title, or why it cannot be made; and the full report."""

    plots: Mapping[str, Plot | str]
    report: Path
    warnings: tuple[str, ...]


def overview(path: Path, progress: Callable[..., object] = lambda *_: None) -> Overview:
    """Run the analysis of a study, and write its report."""
    source = StudySource(path)

    def attempt(make: Callable[[StudySource], Plot]) -> Plot | str:
        try:
            return make(source)
        except CentrumError as error:
            return str(error)

    makers = {"Growth": _growth, "Length and radius": _length_radius, "Readers": _readers}
    return Overview(
        {title: attempt(make) for title, make in makers.items()},
        report_on(source, progress=progress),
        tuple(source.warnings),
    )


def _dots(
    source: StudySource, ids: pd.Series, x: object, y: object, group: object, outlier: object
) -> pd.DataFrame:
    sections = {
        a.specimen.id: (a.agreed or next(iter(a.reads.values()))).section
        for a in source.gathered
        if a.reads
    }
    return pd.DataFrame(
        {"section": ids.map(sections), "x": x, "y": y, "group": group, "outlier": outlier}
    )


def _far(residuals: pd.Series) -> pd.Series:
    return residuals.abs() > _OUTLIER_SDS * residuals.std()


def _growth(source: StudySource) -> Plot:
    found = analyse_growth(source, GrowthOptions(error="best", compares=False))
    fits = found.chosen_fits
    data, sound = found.data, {level: fit for level, fit in fits.items() if not fit.problem}
    if not sound:
        raise CentrumError(fits[ALL].problem)
    expected = pd.Series(fits[ALL].predict(data["age"]), data.index)
    for level, fit in sound.items():
        expected = expected.mask(data["group"] == level, fit.predict(data["age"]))
    ages = np.linspace(data["age"].min(), data["age"].max(), 60)
    shown = {level: fit for level, fit in sound.items() if level != ALL or len(sound) < 3}
    summary = "; ".join(
        f"{level}: L∞ {fit.parameters['linf'].estimate:.4g}, K "
        f"{fit.parameters['k'].estimate:.3g} (n = {fit.n})"
        for level, fit in shown.items()
    )
    dots = _dots(
        source,
        data["id"],
        data["age"],
        data["length"],
        data["group"],
        _far(data["length"] - expected),
    )
    return Plot(
        "Age (years)",
        found.length_label,
        dots,
        {level: (ages, fit.predict(ages)) for level, fit in shown.items()},
        summary,
    )


def _length_radius(source: StudySource) -> Plot:
    found = analyse_length_radius(source)
    data, line = found.data, found.relation.groups[ALL]["linear"]
    x, y = data["radius"], data["length"]
    return Plot(
        found.radius_label,
        found.length_label,
        _dots(source, data["id"], x, y, data["group"], _far(y - line.predict(x))),
        {"": (np.sort(x), line.predict(np.sort(x)))},
        f"R² = {line.regression.r_squared:.3f} (n = {len(data)}). An outlier here often has a wrong scale.",
    )


def _readers(source: StudySource) -> Plot:
    found = analyse_precision(source)
    counts = pd.concat([found.counts, found.assisted_counts]).dropna(thresh=2)
    spread, result = counts.max(axis=1) - counts.min(axis=1), found.unassisted
    shown = next(
        (
            r.two_or_more
            for r in (result, found.assisted)
            if r and r.two_or_more and r.two_or_more.n
        ),
        None,
    )
    summary = (
        f"APE {shown.ape:.1f}%, ACV {shown.acv:.1f}%, {shown.percent_agreement:.0f}% agree "
        f"(n = {shown.n}, of those read twice or more"
        f"{' without proposals' if shown is result.two_or_more else ', with proposals shown'})"
        if shown
        else "No animal has been read twice."
    )
    dots = _dots(source, counts.index.to_series(), counts.mean(axis=1), spread, "", spread >= 2)
    return Plot("Mean count", "Highest count minus lowest", dots, {}, summary)
