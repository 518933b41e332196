"""centrum stock: the commands that work on a catch."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Option

from centrum.cli import inputs, options
from centrum.cli import stock_options as own
from centrum.cli.output import Result, plain, present_by
from centrum.cli.stock_formulas import mortality, ypr
from centrum.outcomes import CentrumError

if TYPE_CHECKING:
    from centrum.report.findings import Catch
    from centrum.report.page import Chapter
    from centrum.workflows.analyses.sources.interface import Source


@inputs.needs("length", uses=("date",))
def assess(
    source: inputs.Animals,
    binning: own.Classes,
    vertebrae: own.Vertebrae,
    fitting: own.Fitting,
    points: own.Points,
    grid: own.Grid,
    t0: own.T0 = 0.0,
    growth_cv: Annotated[
        float, Option(min=0, max=1, help="The uncertainty of a typed L∞ and K.")
    ] = 0.1,
    temperature: own.Temperature = None,
    longevity: own.Longevity = None,
    maturity_age: own.MaturityAge = None,
    m: Annotated[float | None, Option("--m", metavar="RATE", help="M a year, if known.")] = None,
    m_method: Annotated[
        str | None,
        Option(metavar="NAME", help="Default: pauly given a temperature, else then-growth."),
    ] = None,
    m_spread: Annotated[
        float | None,
        Option(
            min=0, max=2, help="The standard deviation of ln M (default: 0.5, or 0 for a typed M)."
        ),
    ] = None,
    lc: Annotated[
        float | None, Option(metavar="LENGTH", help="The length at first capture (default: Lc50).")
    ] = None,
    maturity_lengths: Annotated[
        str | None,
        Option(metavar="L50,L95", help="For the spawning potential (default: from --growth-from)."),
    ] = None,
    mature: options.Mature = None,
    recruits_at: own.RecruitsAt = "lower",
    bootstrap: Annotated[
        int, Option(min=20, metavar="N", help="Resamples for ELEFAN's uncertainty.")
    ] = 100,
    seed: options.Seed = 0,
    by: options.By = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Run the whole chain, and give a verdict."""
    from centrum.report.chapters.stock import assessment
    from centrum.stock import Growth
    from centrum.workflows.analyses import stock

    typed = None
    if all(len(grid[name] or ()) == 1 for name in ("linf", "k")):
        typed = Growth(grid.pop("linf")[0], grid.pop("k")[0], t0)
    if (typed and vertebrae) or (t0 and not typed):
        raise CentrumError(own.ONE_CURVE)
    if m is not None and m_method:
        raise CentrumError("Give --m or --m-method, not both.")
    if mature and not vertebrae:
        raise CentrumError("--mature lists stages of the animals in --growth-from. Give that too.")
    if mature and vertebrae:
        vertebrae.mature = options.names(mature)
    chosen = stock.StockOptions(
        growth=typed,
        growth_cv=growth_cv,
        vertebrae=vertebrae,
        curve=fitting,
        elefan=grid,
        bootstrap=bootstrap,
        m=m,
        m_method=m_method,
        m_spread=m_spread,
        life_history={
            "temperature": temperature,
            "longevity": longevity,
            "maturity_age": maturity_age,
        },
        points=points,
        lc=lc,
        recruits_at_middle=recruits_at == "middle",
        maturity=options.pair(maturity_lengths, "--maturity-lengths") if maturity_lengths else None,
        seed=seed,
    )

    def analyse(catch: "Catch") -> Result:
        found = stock.assess(catch, chosen)
        settings["class width"] = catch.frequencies.width
        content, (verdict, *steps) = plain(found), assessment(found, catch)
        return content.pop("status") | content, [replace(verdict, exclusions=()), *steps]

    settings: dict[str, object] = {**chosen.life_history, "seed": seed}
    _present(source, binning, by, analyse, report, as_json, settings)


@inputs.needs("length", uses=("date",))
def elefan(
    source: inputs.Animals,
    binning: own.Classes,
    vertebrae: own.Vertebrae,
    fitting: own.Fitting,
    grid: own.Grid,
    damp: Annotated[bool, Option("--damp", help="Shrink peaks that rest on few animals.")] = False,
    anchor: Annotated[
        str,
        Option(
            metavar="best|peak|SHARE", help="Search it, pass through the highest peak, or fix it."
        ),
    ] = "best",
    search: Annotated[
        Literal["none", "growth", "seasonal"],
        Option(help="Search between the grid's values; seasonal also fits C and WP."),
    ] = "none",
    bootstrap: options.Bootstrap = 0,
    seed: options.Seed = 0,
    by: options.By = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Fit growth to length frequencies, on a grid of curves."""

    from centrum import stock
    from centrum.report.chapters import stock as chapters
    from centrum.stock.status import sample_warnings
    from centrum.workflows.analyses.stock import vertebral_growth

    grid["anchor"] = (
        anchor if anchor in ("best", "peak") else (*options.numbers(anchor, "--anchor"), 0)[0]
    )

    def analyse(catch: "Catch") -> Result:
        fit = stock.elefan(
            catch.frequencies, **grid, damp=damp, search=search, bootstrap=bootstrap, seed=seed
        )
        vertebral, _, notes = (
            vertebral_growth(vertebrae, catch, fitting) if vertebrae else (None, None, [])
        )
        notes += sample_warnings(catch.frequencies, stock.Growth(fit.linf, fit.k))
        fit = replace(fit, warnings=(*fit.warnings, *notes))
        return fit, [chapters.elefan(fit, catch, vertebral, fit.anchor)]

    _present(source, binning, by, analyse, report, as_json, {"seed": seed})


@inputs.needs("length")
def wetherall(
    source: inputs.Animals,
    binning: own.Classes,
    points: own.Points,
    by: options.By = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Estimate L∞ and Z/K by the Powell-Wetherall method."""

    from centrum.report.chapters import stock as chapters
    from centrum.stock import powell_wetherall

    def analyse(catch: "Catch") -> Result:
        found = powell_wetherall(catch.frequencies, points)
        return found, [chapters.wetherall(found, catch)]

    _present(source, replace(binning, dated=False), by, analyse, report, as_json)


@inputs.needs("length")
def catch_curve(
    source: inputs.Animals,
    binning: own.Classes,
    points: own.Points,
    curve_for: own.Curve,
    cumulative: Annotated[
        bool, Option("--cumulative", help="Use Jones and van Zalinge's form.")
    ] = False,
    recruits_at: own.RecruitsAt = "lower",
    by: options.By = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Estimate Z and the chance of capture from lengths."""

    from centrum.report.chapters import stock as chapters
    from centrum.stock import length_catch_curve, selection

    def analyse(catch: "Catch") -> Result:
        chances, (growth, notes) = None, curve_for(catch)
        curve = length_catch_curve(catch.frequencies, growth, points, cumulative=cumulative)
        try:
            chances = (
                None
                if cumulative
                else selection(catch.frequencies, growth, curve, at_middle=recruits_at == "middle")
            )
        except CentrumError as error:
            notes.append(str(error))
        chapter = _warning(chapters.catch_curve(curve, chances, catch), notes)
        return plain(curve) | {"selection": chances}, [chapter]

    _present(source, replace(binning, dated=False), by, analyse, report, as_json)


@inputs.needs("length", uses=("date",))
def recruitment(
    source: inputs.Animals,
    binning: own.Classes,
    curve_for: own.Curve,
    pulses: Annotated[
        int | None,
        Option(min=1, max=4, help="How many (default: as many as clear peaks, up to two)."),
    ] = None,
    by: options.By = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Give the recruitment pattern, split into normal pulses."""

    from centrum.report.chapters import stock as chapters
    from centrum.stock import recruitment_pattern

    def analyse(catch: "Catch") -> Result:
        growth, notes = curve_for(catch)
        found = recruitment_pattern(catch.frequencies, growth, pulses)
        return found, [_warning(chapters.recruitment(found, growth), notes)]

    _present(source, binning, by, analyse, report, as_json)


@inputs.needs("length")
def vpa(
    source: inputs.Animals,
    binning: own.Classes,
    curve_for: own.Curve,
    m: Annotated[float, Option("--m", metavar="RATE", help="M a year.")],
    terminal_f: Annotated[float, Option(metavar="RATE", help="F in the largest class.")],
    method: Annotated[
        Literal["vpa", "jones"], Option(help="Exact, or Jones' cohort analysis.")
    ] = "vpa",
    plus_group: Annotated[bool, Option(help="Whether the largest class runs to L∞.")] = True,
    plus_from: Annotated[
        float | None, Option(metavar="LENGTH", help="Pool the classes from this one up.")
    ] = None,
    raising: Annotated[
        float, Option(metavar="FACTOR", help="The year's catch over the sample.")
    ] = 1.0,
    length_weight: Annotated[
        str | None, Option(metavar="A,B", help="W = A L^B, for biomass and yield.")
    ] = None,
    by: options.By = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Work back from the catch to numbers and F by length."""

    from centrum.report.chapters import stock as chapters
    from centrum.stock import cohort_analysis

    def analyse(catch: "Catch") -> Result:
        growth, notes = curve_for(catch)
        found = cohort_analysis(
            catch.frequencies,
            growth,
            m,
            terminal_f,
            method=method,
            plus_group=plus_group,
            plus_from=plus_from,
            raising=raising,
            length_weight=options.pair(length_weight, "--length-weight") if length_weight else None,
        )
        return {"classes": found}, [_warning(chapters.cohorts(found, catch), notes)]

    _present(source, replace(binning, dated=False), by, analyse, report, as_json)


def _present(
    source: "Source",
    binning: own.Classes,
    by: str | None,
    analyse: Callable[["Catch"], Result],
    report: options.Report,
    as_json: bool,
    settings: dict[str, object] | None = None,
) -> None:
    """Count each group's lengths into classes, and present an analysis of them."""
    from centrum.workflows.analyses.catch import read_catch

    def of_a_group(group: "Source") -> Result:
        catch = read_catch(group, binning)
        content, (first, *rest) = analyse(catch)
        return content, [replace(first, exclusions=(*catch.exclusions, *first.exclusions)), *rest]

    present_by(source, by, of_a_group, report, as_json, settings)


def _warning(chapter: "Chapter", warnings: list[str]) -> "Chapter":
    return replace(chapter, warnings=(*warnings, *chapter.warnings))


COMMANDS: dict[str, Callable[..., None]] = {
    "assess": assess,
    "elefan": elefan,
    "wetherall": wetherall,
    "mortality": mortality,
    "catch-curve": catch_curve,
    "recruitment": recruitment,
    "vpa": vpa,
    "ypr": ypr,
}
