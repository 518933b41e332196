"""The table of commands, and the one place where an error becomes a message and an exit code."""

import atexit
import gc
import sys
from collections.abc import Callable, Collection, Mapping, Sequence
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
    productivity,
    propose,
    read,
    relink,
    report,
    score,
    shortcut,
    status,
    stock,
    tags,
    trial,
)
from centrum.cli.console import spell_out_symbols
from centrum.cli.groups import flattened

Command = Callable[..., None]
# At Python's own 700, a tenth of a command's time goes on looking for garbage in its libraries.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000

COMMANDS: dict[str, Command] = {
    "demo": demo.demo,
    "init": init.init,
    "read": read.read,
    "shortcut": shortcut.shortcut,
    "status": status.status,
    "report": report.report,
    "export": export.export,
    "import": importing.import_readings,
    "relink": relink.relink,
    "propose": propose.propose,
    "learn": learn.learn,
    "score": score.score,
    "precision": precision.precision,
    "backcalc": backcalc.backcalc,
    "growth": growth.growth,
    "tags": tags.tags,
    "derive": derive.derive,
}
FAMILIES: dict[str, tuple[str, Mapping[str, Command]]] = {
    "trial": ("Run a blind trial with several readers.", trial.COMMANDS),
    "age": (
        "Counts into ages, validation, ageing error, age-length keys, catch curves.",
        age.COMMANDS,
    ),
    "length": ("Length against radius, weight, maturity and other lengths.", length.COMMANDS),
    "stock": (
        "Stock status from lengths, and productivity.",
        stock.COMMANDS | productivity.COMMANDS,
    ),
}


def build_app(words: Collection[str]) -> typer.Typer:
    """Return the program. Only commands among `words` get their options, which is the slow part."""

    def with_commands(commands: Mapping[str, Command]) -> typer.Typer:
        made = typer.Typer(
            no_args_is_help=True,
            add_completion=False,
            pretty_exceptions_enable=False,
            rich_markup_mode=None,
        )
        for name, command in commands.items():
            made.command(name, help=command.__doc__)(
                flattened(command) if name in words else _listed
            )
        return made

    app = with_commands(COMMANDS)
    app.callback()(_centrum)
    for name, (purpose, commands) in FAMILIES.items():
        app.add_typer(with_commands(commands), name=name, help=purpose)
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. Bad input exits with 2, and a message in place of a traceback."""
    spell_out_symbols()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # Nor is there any use in looking for garbage on the way out.
    atexit.register(gc.freeze)
    # Given no list, click would expand a --pattern's * against the files in the folder on Windows.
    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        build_app(words)(words, prog_name="centrum")
    except MemoryError:
        print(
            "Error: there is not enough memory. Close other programs, or use less data.",
            file=sys.stderr,
        )
        sys.exit(2)
    except (CentrumError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


def _listed() -> None:
    """Stands in the help for a command that was not asked for."""


def _print_version(asked: bool) -> None:
    if asked:
        print(f"centrum {__version__}")
        raise typer.Exit


def _centrum(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Age sharks and rays from photographs of their vertebrae. To begin: centrum demo"""
