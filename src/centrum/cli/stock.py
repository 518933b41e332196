"""centrum stock"""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Literal

from typer import Option

from centrum.cli import inputs, options
from centrum.cli import stock_options as own
from centrum.cli.output import conclude, plain, present, print_json, show, warn, wrote
from centrum.outcomes import CentrumError


def assess(
    source: inputs.Animals,
    catch: own.Caught,
    vertebrae: own.Vertebrae,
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
    m_spread: Annotated[float, Option(min=0, max=2, help="The standard deviation of ln M.")] = 0.5,
    lc: Annotated[
        float | None, Option(metavar="LENGTH", help="The length at first capture (default: Lc50).")
    ] = None,
    bootstrap: Annotated[
        int, Option(min=20, metavar="N", help="Resamples for ELEFAN's uncertainty.")
    ] = 100,
    seed: options.Seed = 0,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Run the whole chain, and give a verdict."""
    from centrum.report.chapters.stock import assessment
    from centrum.stock import Growth
    from centrum.workflows.analyses import stock
    from centrum.workflows.publishing.html_page import write_chapters

    typed = None
    if all(len(grid[name] or ()) == 1 for name in ("linf", "k")):
        typed = Growth(grid.pop("linf")[0], grid.pop("k")[0], t0)
    if (typed and vertebrae) or (t0 and not typed):
        raise CentrumError(own.ONE_CURVE)
    if m is not None and m_method:
        raise CentrumError("Give --m or --m-method, not both.")
    chosen = stock.StockOptions(
        growth=typed,
        growth_cv=growth_cv,
        vertebrae=vertebrae,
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
        seed=seed,
    )
    found = stock.assess(catch, chosen)
    settings = {**chosen.life_history, "class width": catch.frequencies.width, "seed": seed}
    chapters = assessment(found, catch)
    if report:
        wrote(write_chapters(source, chapters, report, settings))
    content = plain(found)
    conclude(
        content.pop("status") | content | {"exclusions": catch.exclusions},
        chapters[0].text(),
        source=source,
        as_json=as_json,
    )


def elefan(
    source: inputs.Animals,
    catch: own.Caught,
    vertebrae: own.Vertebrae,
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
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Fit growth to length frequencies, on a grid of curves."""

    from centrum import stock
    from centrum.report.chapters import stock as chapters
    from centrum.stock.status import sample_warnings

    grid["anchor"] = (
        anchor if anchor in ("best", "peak") else (*options.numbers(anchor, "--anchor"), 0)[0]
    )
    fit = stock.elefan(
        catch.frequencies, **grid, damp=damp, search=search, bootstrap=bootstrap, seed=seed
    )
    fit = replace(
        fit,
        warnings=(
            *fit.warnings,
            *sample_warnings(catch.frequencies, stock.Growth(fit.linf, fit.k)),
        ),
    )
    vertebral = own.from_vertebrae(vertebrae, source, catch) if vertebrae else None
    chapter = chapters.elefan(fit, catch, vertebral, fit.anchor)
    present(source, fit, chapter, report, as_json, seed, catch.exclusions)


def wetherall(
    source: inputs.Animals,
    catch: own.Caught,
    points: own.Points,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Estimate L∞ and Z/K by the Powell-Wetherall method."""

    from centrum.report.chapters import stock as chapters
    from centrum.stock import powell_wetherall

    found = powell_wetherall(catch.frequencies, points)
    present(source, found, chapters.wetherall(found, catch), report, as_json, lost=catch.exclusions)


def mortality(
    linf: Annotated[float | None, Option(metavar="CM", help="L∞.")] = None,
    k: own.K = None,
    temperature: own.Temperature = None,
    longevity: own.Longevity = None,
    maturity_age: own.MaturityAge = None,
    winf: own.Grams = None,
    wet_weight: own.Grams = None,
    dry_weight: own.Grams = None,
    body_length: Annotated[
        float | None, Option(metavar="CM", help="The length to give M at, for Gislason's.")
    ] = None,
    gsi: Annotated[
        float | None, Option(metavar="SHARE", help="Gonad weight over body weight.")
    ] = None,
    schooling: Annotated[bool, Option("--schooling", help="Lower Pauly's M by 20%.")] = False,
    z: Annotated[
        float | None, Option("--z", min=1e-9, metavar="RATE", help="Z a year, to give F and E too.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Estimate M by every method that has its inputs."""
    from centrum.report.chapters.stock import mortality_table
    from centrum.stock import natural_mortality

    found = natural_mortality(
        linf=linf,
        k=k,
        temperature=temperature,
        longevity=longevity,
        maturity_age=maturity_age,
        winf=winf,
        wet_weight=wet_weight,
        dry_weight=dry_weight,
        body_length=body_length,
        gsi=gsi,
        schooling=schooling,
    )
    if not found:
        raise CentrumError("No estimator has its inputs. Give --linf and --k, or --longevity.")
    f = {name: z - m for name, m in found.items() if z}
    e = {name: rate / z for name, rate in f.items() if z}
    negative = [name for name, rate in f.items() if rate < 0]
    warnings = [f"F is negative by {', '.join(negative)}: that M is above Z."] * bool(negative)
    warn(warnings)
    if as_json:
        print_json(
            {
                "warnings": warnings,
                "m_by_estimator": found,
                "f_by_estimator": f,
                "e_by_estimator": e,
            }
        )
    else:
        show(mortality_table(found, e))


def catch_curve(
    source: inputs.Animals,
    catch: own.Caught,
    points: own.Points,
    growth: own.Curve,
    cumulative: Annotated[
        bool, Option("--cumulative", help="Use Jones and van Zalinge's form.")
    ] = False,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Estimate Z and the chance of capture from lengths."""

    from centrum.report.chapters import stock as chapters
    from centrum.stock import length_catch_curve, selection

    chances = None
    curve = length_catch_curve(catch.frequencies, growth, points, cumulative=cumulative)
    try:
        chances = None if cumulative else selection(catch.frequencies, growth, curve)
    except CentrumError as error:
        curve = replace(curve, warnings=(*curve.warnings, str(error)))
    present(
        source,
        plain(curve) | {"selection": chances},
        chapters.catch_curve(curve, chances, catch),
        report,
        as_json,
        lost=catch.exclusions,
    )


def recruitment(
    source: inputs.Animals,
    catch: own.Caught,
    growth: own.Curve,
    pulses: Annotated[
        int | None, Option(min=1, max=4, help="How many (default: one or two, by BIC).")
    ] = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Give the recruitment pattern, split into normal pulses."""

    from centrum.report.chapters import stock as chapters
    from centrum.stock import recruitment_pattern

    found = recruitment_pattern(catch.frequencies, growth, pulses)
    present(
        source, found, chapters.recruitment(found, growth), report, as_json, lost=catch.exclusions
    )


def vpa(
    source: inputs.Animals,
    catch: own.Caught,
    growth: own.Curve,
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
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Work back from the catch to numbers and F by length."""

    from centrum.report.chapters import stock as chapters
    from centrum.stock import cohort_analysis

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
    present(
        source,
        {"classes": found},
        chapters.cohorts(found, catch),
        report,
        as_json,
        lost=catch.exclusions,
    )


def ypr(
    lc_ratio: Annotated[float, Option(help="The length at first capture over L∞.")],
    m_over_k: Annotated[float, Option(help="M over K.")],
    l75_ratio: Annotated[
        float | None, Option(help="L75 over L∞, for an ogive in place of a knife edge.")
    ] = None,
    e: Annotated[
        float | None, Option("--e", min=0, max=0.999, help="Today's exploitation rate.")
    ] = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Give the reference points of relative yield per recruit."""
    from centrum.report.chapters import stock as chapters
    from centrum.stock import SelectionOgive, yield_and_biomass, yield_per_recruit
    from centrum.workflows.publishing.html_page import write_page

    ogive = SelectionOgive(l75_ratio / max(lc_ratio, 1e-9), 0.0025, 0.005) if l75_ratio else None
    found = yield_per_recruit(lc_ratio, m_over_k, ogive)
    chapter, today = chapters.per_recruit([found], e), {}
    if e is not None:
        today = dict(
            zip(
                ("relative_yield", "relative_biomass"),
                (float(v[0]) for v in yield_and_biomass([e], lc_ratio, m_over_k, ogive)),
                strict=True,
            )
        )
    if report:
        wrote(write_page(report, "Yield per recruit", [chapter]))
    if as_json:
        print_json(plain(found) | today)
    else:
        show(
            *chapter.text(),
            *(
                f"At E = {e:g}, {name.replace('_', ' ')} is {value:.4g}."
                for name, value in today.items()
            ),
        )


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
