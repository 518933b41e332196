"""Options that several commands take together, declared once.

A parameter annotated ``Annotated[T, Group(make)]`` stands for the options in the signature of
`make`, and the command is given what `make` returns.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from inspect import Parameter, Signature, signature
from typing import Annotated, Any


@dataclass(frozen=True)
class Group:
    """`make` may itself take groups. It is called once a command."""

    make: Callable[..., object]


@dataclass(frozen=True)
class Call:
    """The command that is being run, and every option that it was given."""

    command: Callable[..., None]
    options: Mapping[str, Any]


def _this_call() -> None:
    """Stands for the `Call`, which is made before any other group."""


ThisCall = Annotated[Call, Group(_this_call)]


def flattened(command: Callable[..., None]) -> Callable[..., None]:
    """Return a command as typer takes it, with the options of its groups after its own."""

    def run(**given: Any) -> None:
        _call(command, given, {Group(_this_call): Call(command, given)})

    options = _options(command)
    vars(run).update(__signature__=Signature(list(options.values())))
    run.__annotations__ = {name: option.annotation for name, option in options.items()}
    run.__doc__ = command.__doc__
    return run


def _group_of(parameter: Parameter) -> Group | None:
    marks = getattr(parameter.annotation, "__metadata__", ())
    return next((mark for mark in marks if isinstance(mark, Group)), None)


def _options(function: Callable[..., object]) -> dict[str, Parameter]:
    parameters = signature(function).parameters.values()
    found = {p.name: p.replace(kind=Parameter.KEYWORD_ONLY) for p in parameters if not _group_of(p)}
    for group in filter(None, map(_group_of, reversed(list(parameters)))):
        found |= {
            name: option for name, option in _options(group.make).items() if name not in found
        }
    return found


def _call(
    function: Callable[..., object], given: dict[str, Any], made: dict[Group, object]
) -> object:
    arguments = {}
    for name, parameter in signature(function).parameters.items():
        group = _group_of(parameter)
        if group and group not in made:
            made[group] = _call(group.make, given, made)
        arguments[name] = made[group] if group else given[name]
    return function(**arguments)
