"""Which chapters a report has, given its data, and how each is made."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from centrum.formats import read_image
from centrum.geometry import Axis
from centrum.growth.curves.plausibility import lacks_young
from centrum.imaging.strip import straighten
from centrum.outcomes import CentrumError, Exclusion
from centrum.report.chapters import (
    ages,
    growth,
    life,
    precision,
    radii,
    reading_error,
    sample,
    sizes,
)
from centrum.report.findings import GrowthFindings
from centrum.report.page import Chapter
from centrum.simulation.animals import TRUE_CURVES
from centrum.workflows.analyses.agreed_counts import agreement_rule
from centrum.workflows.analyses.composition import analyse_catch_curve, analyse_frequencies
from centrum.workflows.analyses.growth import analyse_growth
from centrum.workflows.analyses.growth_options import GrowthOptions
from centrum.workflows.analyses.marked_animals import analyse_tags, analyse_validation, tags_of
from centrum.workflows.analyses.periodicity import alternatives, analyse_periodicity
from centrum.workflows.analyses.positions import analyse_positions
from centrum.workflows.analyses.precision import analyse_precision
from centrum.workflows.analyses.productivity import (
    LifeOptions,
    analyse_maternity,
    analyse_productivity,
)
from centrum.workflows.analyses.radii import analyse_backcalc, analyse_length_radius
from centrum.workflows.analyses.reading_error import analyse_error, shows_error
from centrum.workflows.analyses.sizes import analyse_maturity, analyse_weight
from centrum.workflows.analyses.sources.interface import Source
from centrum.workflows.analyses.sources.study import StudySource
from centrum.workflows.demo.study import NAME as DEMO_NAME
from centrum.workflows.trials.precision import trial_results
from centrum.workflows.trials.tables import breakdown_tables

_EXAMPLES = 3
_EARLIER = "Growth from back-calculated lengths"


@dataclass
class ReportPlan:
    """The growth curves are fitted once, and every chapter that needs one takes the chosen curve."""

    source: Source
    options: GrowthOptions
    reads: Sequence[str] = ()
    tags: Path | None = None
    life: LifeOptions = field(default_factory=LifeOptions)

    def chapters(self) -> dict[str, Callable[[], Chapter]]:
        """Return how to make each chapter that the data allow, by its title."""
        source, options, filled = self.source, self.options, self._filled
        age, length, by = options.age, options.length, options.by
        study, aged, has_radii = isinstance(source, StudySource), self._aged, self._has_radii
        breeds = (
            self.life.female_pups or source.female_pups or (filled("litter") and filled("maternal"))
        )
        every: dict[str, tuple[object, Callable[[], Chapter]]] = {
            "Sample": (study, self._sample),
            "Positions": (
                filled("latitude") and filled("longitude"),
                lambda: life.positions(analyse_positions(source, by)),
            ),
            "Lengths and ages": (
                aged,
                lambda: ages.frequencies(
                    analyse_frequencies(source, age=age, length=length, by=by)
                ),
            ),
            "Precision": (source.has_readers or self.reads, self._precision),
            "Ageing error": (self._shows_error(), self._ageing_error),
            "Periodicity": (
                study or (filled("date", "month") and (has_radii or filled("mir", "edge_type"))),
                lambda: ages.periodicity(analyse_periodicity(source, by=by)),
            ),
            "Validation": (
                self._is_marked(),
                lambda: life.validation(analyse_validation(source, length)),
            ),
            "Length and radius": (
                has_radii,
                lambda: radii.length_radius(analyse_length_radius(source, length=length, by=by)),
            ),
            "Back-calculation": (has_radii, self._back_calculation),
            "Growth": (aged, lambda: growth.growth(self._growth, self._truth)),
            _EARLIER: (
                has_radii,
                lambda: growth.growth(self._earlier_growth, self._truth, _EARLIER),
            ),
            "The curves together": (aged and (has_radii or self._gestation), self._curves_together),
            "Tags": (self._tagged, self._tags),
            "If the periodicity is wrong": (
                source.age_rule(age) and not age and (not study or filled("age")),
                lambda: ages.other_periodicity(alternatives(source, options, self._growth)),
            ),
            "Maturity": (
                filled("maturity"),
                lambda: sizes.maturity(analyse_maturity(source, age=age, length=length, by=by)),
            ),
            "Maternity": (
                filled("maternal"),
                lambda: life.maternity(analyse_maternity(source, length)),
            ),
            "Weight": (filled("weight"), self._weight),
            "Mortality from ages": (
                study and filled("age"),
                lambda: ages.catch_curve(*analyse_catch_curve(source)),
            ),
            "Productivity": (
                aged and breeds and filled("maturity"),
                lambda: life.productivity(
                    analyse_productivity(source, self.life, options, self._growth)
                ),
            ),
        }
        return {title: make for title, (possible, make) in every.items() if possible}

    @property
    def _aged(self) -> bool:
        return bool(self.options.age) or self.source.has_ages

    @property
    def _has_radii(self) -> bool:
        """A study may hold bare counts alone."""
        if isinstance(self.source, StudySource) and self.source.readings:
            return any(own.has_axis or own.bare_radii for own in self.source.readings)
        return self.source.has_radii

    @property
    def _gestation(self) -> float | None:
        return self.life.gestation or self.source.gestation

    @property
    def _truth(self) -> growth.Truth | None:
        return TRUE_CURVES if self.source.simulated and self.source.name == DEMO_NAME else None

    @cached_property
    def _tagged(self) -> Source | None:
        return tags_of(self.source, self.tags)

    @cached_property
    def _growth(self) -> GrowthFindings:
        """With no young animals, the curve starts at the known length at birth."""
        source, options = self.source, self.options
        birth = options.birth_length or source.birth_length
        if birth and not options.l0 and lacks_young(source.at_each_age().ages(options.age)):
            options = replace(options, l0=[birth])
        return analyse_growth(source, options)

    @cached_property
    def _earlier_growth(self) -> GrowthFindings:
        given = {
            name: getattr(self.options, name)
            for name in ("length", "by", "backcalc", "birth_length", "error")
        }
        return analyse_growth(
            self.source, GrowthOptions(**given, lengths="back-calculated", mixed=None)
        )

    def _filled(self, *roles: str) -> bool:
        table = self.source.animals
        return any(table.data[c].filled.any() for role in roles for c in table.candidates(role))

    def _is_marked(self) -> bool:
        if isinstance(self.source, StudySource):
            return any(reading.bands_after_tag is not None for reading in self.source.readings)
        return self._filled("bands_after_mark")

    def _shows_error(self) -> bool:
        try:
            found = self.source.reads(self.reads) if self.source.has_readers or self.reads else None
        except CentrumError:
            return False
        return found is not None and shows_error(found.counts[~found.assisted])

    def _ageing_error(self) -> Chapter:
        found = self.source.reads(self.reads)
        return reading_error.ageing_error(analyse_error(found.counts[~found.assisted]))

    def _precision(self) -> Chapter:
        source, draws = (
            self.source,
            {"bootstrap": self.options.bootstrap, "seed": self.options.seed},
        )
        found = analyse_precision(source, self.reads, length=self.options.length, **draws)
        if isinstance(source, StudySource) and not self.reads:
            return precision.precision(
                found, breakdown_tables(trial_results(source, None, **draws))
            )
        return precision.precision(found)

    def _back_calculation(self) -> Chapter:
        own = self.options
        return radii.backcalc(
            analyse_backcalc(
                self.source, own.backcalc, length=own.length, birth_length=own.birth_length
            )
        )

    def _curves_together(self) -> Chapter:
        earlier = None
        with suppress(CentrumError):
            earlier = self._earlier_growth if self._has_radii else None
        birth = self.options.birth_length or self.source.birth_length
        return growth.methods_compared(self._growth, earlier, birth, self._gestation)

    def _tags(self) -> Chapter:
        assert self._tagged
        source, by, curves = self.source, self.options.by, None
        with suppress(CentrumError):
            curves = self._growth if self._aged else None
        found = analyse_tags(
            self._tagged,
            curves,
            by=source.same_column(by, self._tagged),
            bands_per_year=source.rule.bands_per_year if source.age_rule() else None,
        )
        source.animals.remarks.warn(*self._tagged.warnings)
        return life.tags(found)

    def _weight(self) -> Chapter:
        own, curves = self.options, self._growth if self._aged else None
        return sizes.weight(
            analyse_weight(self.source, age=own.age, length=own.length, by=own.by, growth=curves)
        )

    def _sample(self) -> Chapter:
        source = self.source
        assert isinstance(source, StudySource)
        agreed = {a.specimen.id: a.agreed for a in source.gathered if a.agreed}
        read = sorted(
            (reading for reading in agreed.values() if reading.has_axis),
            key=lambda reading: reading.count or 0,
        )
        picks = dict.fromkeys(len(read) * (2 * i + 1) // (2 * _EXAMPLES) for i in range(_EXAMPLES))
        examples, warnings = [], []
        for reading in (read[i] for i in picks if read):
            try:
                path = source.folder.image_path(source.study.sections[reading.section])
                examples.append(
                    (straighten(read_image(path), Axis(reading.axis), 0.06, 1400), reading)
                )
            except CentrumError as error:
                warnings.append(str(error))
        left_out = [Exclusion(a.specimen.id, a.reason) for a in source.gathered if not a.agreed]
        rule = agreement_rule(source.study.protocol, source.study.trials)
        return sample.sample(source.study, agreed, examples, rule, warnings, left_out)
