"""The table of commands, and the one place where an error becomes a message and an exit code."""

import io
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from centrum import CentrumError, __version__
from centrum.cli import (
    age,
    backcalc,
    demo,
    derive,
    export,
    growth,
    importing,
    init,
    learn,
    length,
    precision,
    propose,
    read,
    relink,
    report,
    score,
    status,
    stock,
    trial,
)

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _command in (
    demo.demo,
    init.init,
    status.status,
    read.read,
    propose.propose,
    learn.learn,
    score.score,
    precision.precision,
    backcalc.backcalc,
    growth.growth,
    derive.derive,
    report.report,
    export.export,
    relink.relink,
):
    app.command()(_command)
app.add_typer(age.app, name="age")
app.add_typer(length.app, name="length")
app.add_typer(stock.app, name="stock")
app.add_typer(trial.app, name="trial")
app.command("import")(importing.import_readings)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"centrum {__version__}")
        raise typer.Exit


@app.callback()
def _centrum(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Age sharks and rays from photographs of their vertebrae. To begin: centrum demo"""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. Bad input exits with 2, and a message in place of a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="centrum")
    except MemoryError:
        print(
            "Error: there is not enough memory. Close other programs, or use less data.",
            file=sys.stderr,
        )
        sys.exit(2)
    except (CentrumError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
