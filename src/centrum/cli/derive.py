"""centrum derive"""

from typing import Annotated, Literal

from typer import Option

from centrum.cli import options
from centrum.cli.output import plain, print_json, show
from centrum.outcomes import CentrumError


def derive(
    linf: Annotated[float, Option(help="L∞; for Holden's method, the largest length seen.")],
    k: Annotated[float | None, Option("--k", help="K a year.")] = None,
    t0: Annotated[float | None, Option("--t0", help="t0 in years.")] = None,
    birth_length: options.BirthLength = None,
    gestation: Annotated[
        float | None,
        Option(metavar="YEARS", help="With --birth-length, gives K and t0 by Holden's method."),
    ] = None,
    age_at: options.AgeAt = None,
    years: Annotated[int, Option(min=1, max=500, help="How many yearly increments to give.")] = 15,
    unit: Annotated[Literal["mm", "cm", "m"], Option(help="The unit of L∞, for φ′.")] = "cm",
    as_json: options.Json = False,
) -> None:
    """Derive longevity, increments and more from a published curve."""
    from centrum.growth import holden_k, life_history
    from centrum.report.tables.growth import derived_table

    if k is None and t0 is None and birth_length and gestation:
        k, t0 = holden_k(birth_length, linf, gestation), -gestation
    elif k is None or t0 is None or birth_length or gestation:
        raise CentrumError("Give either --k and --t0, or --birth-length and --gestation.")
    found = life_history(
        linf,
        k,
        t0,
        age_at=options.numbers(age_at, "--age-at"),
        years=years,
        cm_per_unit={"mm": 0.1, "cm": 1, "m": 100}[unit],
    )
    if as_json:
        print_json({"linf": linf, "k": k, "t0": t0} | plain(found))
    else:
        show(f"L∞ {linf:g}, K {k:.4g}, t0 {t0:g}\n", derived_table({"Value": found}))
