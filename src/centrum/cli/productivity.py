"""centrum stock rmax, leslie and lbspr"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from centrum.cli import inputs, options
from centrum.cli import stock_options as own
from centrum.cli.output import Result, plain, present, present_by, print_json, show, wrote
from centrum.outcomes import CentrumError

if TYPE_CHECKING:
    from centrum.workflows.analyses.sources.interface import Source

Years = Annotated[str | None, Option(metavar="YEARS", help="A number, or a range such as 8:10.")]


def rmax(
    selection: inputs.Selected,
    fitting: own.Fitting,
    path: Annotated[
        Path | None,
        Argument(
            metavar="[STUDY_OR_TABLE]",
            help="Animals with ages and maturity, for what is not typed.",
        ),
    ] = None,
    maturity_age: Years = None,
    max_age: Years = None,
    female_pups: options.FemalePups = None,
    gestation: options.Gestation = None,
    mature: options.Mature = None,
    length: options.Length = None,
    age: options.Age = None,
    m: Annotated[
        float | None,
        Option("--m", min=1e-6, metavar="RATE", help="M for the matrix (default: as for rmax)."),
    ] = None,
    f: Annotated[
        float, Option("--f", min=0, metavar="RATE", help="Fishing mortality, for the matrix.")
    ] = 0.0,
    fished_from: Annotated[
        float, Option(metavar="YEARS", help="The first age that is fished.")
    ] = 0.0,
    seed: options.Seed = 0,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Estimate how fast the population can grow: rmax, λ and elasticities."""
    from dataclasses import replace

    from centrum.report.chapters import life
    from centrum.workflows.analyses.productivity import LifeOptions, analyse_productivity
    from centrum.workflows.analyses.sources.opening import open_source
    from centrum.workflows.publishing.html_page import write_page

    source = (
        open_source(path, replace(selection, uses=("age", "length", "maturity"))) if path else None
    )
    typed = LifeOptions(
        options.ends(maturity_age, "--maturity-age"),
        options.ends(max_age, "--max-age"),
        options.ends(female_pups, "--female-pups"),
        *(gestation, m, f, fished_from, seed),
    )
    found = analyse_productivity(
        source, typed, replace(fitting, error=fitting.error or "best", length=length, age=age)
    )
    content, chapter = plain(found), life.productivity(found)
    content = content.pop("assumed") | content
    if source:
        present(source, content, chapter, report, as_json, seed)
        return
    if report:
        wrote(write_page(report, "Productivity", [chapter]))
    if as_json:
        print_json(content)
    else:
        show(*chapter.text())


@inputs.needs("age", tallies=False)
def leslie(
    source: inputs.Animals,
    f: Annotated[
        float, Option("--f", min=0, metavar="RATE", help="Fishing mortality a year.")
    ] = 0.0,
    fished_from: Annotated[
        float, Option(metavar="YEARS", help="The first age that is fished.")
    ] = 0.0,
    as_json: options.Json = False,
) -> None:
    """Analyse your own schedule: a table with age, m and female_pups."""
    from centrum import stock
    from centrum.report.page import Chapter
    from centrum.report.tables import fixed, table

    rows = source.counted()[0].animals
    ages = source.counted()[0].ages(None)
    if list(ages) != list(range(len(ages))):
        raise CentrumError(f"{rows.source}: give a row for each age, from 0 upward.")
    m, pups = (
        rows.numbers(rows.column(name), must_be="zero or more") for name in ("m", "female_pups")
    )
    found = stock.leslie(m + f * (ages >= fished_from), pups)
    values = {
        "λ": found.growth_rate,
        "R0": found.offspring,
        "Generation time": found.generation_time,
    }
    values |= {
        f"Elasticity: {name.replace('_', ' ')}": own for name, own in found.elasticities.items()
    }
    shown = table(
        "The Leslie matrix", ["", "Value"], ([name, fixed(own, 3)] for name, own in values.items())
    )
    present(source, found, Chapter("Leslie matrix", (shown,)), None, as_json)


@inputs.needs("length")
def lbspr(
    source: inputs.Animals,
    binning: own.Classes,
    linf: Annotated[float, Option(metavar="LENGTH", help="L∞.")],
    m_over_k: Annotated[float, Option(help="M over K.")],
    l50: Annotated[
        float, Option("--l50", metavar="LENGTH", help="Where half of the females are mature.")
    ],
    l95: Annotated[float, Option("--l95", metavar="LENGTH", help="Where 95% are.")],
    cv_linf: Annotated[float, Option(help="How much L∞ varies between animals.")] = 0.1,
    fecundity_exponent: Annotated[float, Option(help="Pups rise with length to this power.")] = 3.0,
    by: options.By = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Estimate the spawning potential ratio from lengths."""
    from dataclasses import replace

    from centrum.report.chapters.stock import spawning
    from centrum.stock import spawning_potential
    from centrum.workflows.analyses.catch import read_catch

    def analyse(group: "Source") -> Result:
        catch = read_catch(group, replace(binning, dated=False))
        found = spawning_potential(
            catch.frequencies,
            linf,
            m_over_k,
            l50,
            l95,
            cv_linf=cv_linf,
            fecundity_exponent=fecundity_exponent,
        )
        return found, [replace(spawning(found, catch, exact=True), exclusions=catch.exclusions)]

    present_by(source, by, analyse, report, as_json)


COMMANDS: dict[str, Callable[..., None]] = {"rmax": rmax, "leslie": leslie, "lbspr": lbspr}
