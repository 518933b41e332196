"""centrum stock: the commands that need only typed values."""

from typing import Annotated

from typer import Option

from centrum.cli import options
from centrum.cli import stock_options as own
from centrum.cli.output import plain, print_json, show, warn, wrote
from centrum.outcomes import CentrumError

# Only a whale shark or a basking shark grows longer.
_LONGEST_CM = 800


def mortality(
    linf: Annotated[float | None, Option(metavar="CM", help="L∞.")] = None,
    k: own.K = None,
    temperature: own.Temperature = None,
    longevity: own.Longevity = None,
    maturity_age: own.MaturityAge = None,
    t0: Annotated[float | None, Option("--t0", metavar="YEARS", help="t0, for Hisano's.")] = None,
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
        t0=t0,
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
    if linf and linf > _LONGEST_CM:
        warnings.append(f"An L∞ of {linf:g} cm is {linf / 100:g} m. These formulas need it in cm.")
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
