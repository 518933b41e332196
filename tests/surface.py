"""The names that a user's program can rely on. Run this file to add new ones to frozen/api.json."""

import importlib
import inspect
import io
import json
import tempfile
from contextlib import chdir, redirect_stdout, suppress
from dataclasses import fields, is_dataclass
from pathlib import Path

import typer

from centrum.cli.app import COMMANDS, FAMILIES, build_app, main
from centrum.workflows.demo.study import build_demo

RECORD = Path(__file__).parent / "frozen/api.json"
PACKAGES = ("", ".study", ".formats", ".imaging", ".ageing", ".growth", ".stock", ".workflows")
# Machinery that one part of centrum lends to another. docs/python.md names it as no promise.
LENT = {"again", "curve", "digest", "codes", "resampled", "rival", "rounds_of", "round_of"}
CURVE = "--linf 260 --k 0.12"
RUNS = [
    *("status DEMO", "precision DEMO --bootstrap 20", "backcalc DEMO", "trial results DEMO"),
    *(
        "growth DEMO --model von_bertalanffy,gompertz --bootstrap 20",
        "derive --linf 9 --k 1 --t0 0",
    ),
    *("age from-counts DEMO", "age periodicity DEMO", "age key DEMO", "age catch-curve DEMO"),
    *("length radius DEMO", "length weight DEMO", "length maturity DEMO"),
    *("length convert DEMO --from FL --to TL --line 2,1.2", "propose DEMO/images/SIM-001.jpg"),
    *("export fsa DEMO --out reads.csv", "import table new reads.csv --reads simulated-a"),
    *("init made --images DEMO/images --no-copy", "relink made --images DEMO/images"),
    *("trial design made --readers a,b", "trial score DEMO --reader simulated-a --out s.html"),
    *(
        f"stock {name} DEMO/catch.csv {CURVE}"
        for name in ("assess", "elefan", "catch-curve", "recruitment")
    ),
    *(
        f"stock vpa DEMO/catch.csv {CURVE} --m 0.2 --terminal-f 0.2",
        "stock wetherall DEMO/catch.csv",
    ),
    *(
        "age error DEMO",
        "age validate DEMO",
        "tags DEMO",
        "length maternity DEMO",
        "growth DEMO --mixed",
    ),
    *(
        "stock rmax DEMO",
        "stock lbspr DEMO/catch.csv --linf 260 --m-over-k 1.5 --l50 200 --l95 220",
    ),
    *(f"stock mortality {CURVE} --z 1", "stock ypr --lc-ratio 0.3 --m-over-k 1.5 --e 0.5"),
]


def python_names():
    """Each function's arguments, a positional one with its place; and each class's members."""
    found = {}
    for package in (importlib.import_module(f"centrum{name}") for name in PACKAGES):
        for name in package.__all__:
            thing, key = getattr(package, name), f"{package.__name__}.{name}"
            found[key] = _arguments(thing) if inspect.isfunction(thing) else []
            if inspect.isclass(thing):
                own = [f.name for f in fields(thing)] if is_dataclass(thing) else []
                own += [*getattr(thing, "model_fields", ()), *vars(thing)]
                found[key] = [n for n in own if n not in LENT and not n.startswith(("_", "model_"))]
    return found


def option_names():
    commands = [[name] for name in COMMANDS]
    commands += [[family, name] for family, (_, names) in FAMILIES.items() for name in names]
    found = {}
    for words in commands:
        command = typer.main.get_command(build_app(words))
        for word in words:
            command = command.commands[word]
        flags = (flag for p in command.params for flag in (*p.opts, *p.secondary_opts))
        found[" ".join(["centrum", *words])] = [flag for flag in flags if flag.startswith("--")]
    return found


def json_keys(demo):
    """The keys at any depth of what each of RUNS prints. It writes in the current folder."""
    found = {}
    for run in RUNS:
        with redirect_stdout(io.StringIO()) as printed, suppress(SystemExit):
            main([*(word.replace("DEMO", str(demo)) for word in run.split()), "--json"])
        keys = found[f"{run} --json"] = []
        json.loads(printed.getvalue(), object_hook=keys.extend)
        keys[:] = [key for key in keys if key.isidentifier() and not key[0].isupper()]
    return found


def _arguments(function):
    parameters = inspect.signature(function).parameters.values()
    return [
        f"{i}:{p.name}" if p.kind is p.POSITIONAL_OR_KEYWORD else p.name
        for i, p in enumerate(parameters)
    ]


if __name__ == "__main__":
    record = json.loads(RECORD.read_text("utf-8"))
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        now = python_names() | option_names() | json_keys(build_demo("demo").path)
    for key, names in now.items():
        record[key] = " ".join(sorted({*record.get(key, "").split(), *names}))
    RECORD.write_text(json.dumps(record, indent=1) + "\n", "utf-8")
