"""The parts of a report, and their rendering as one self-contained HTML page."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from platform import python_version

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from centrum import __version__
from centrum.outcomes import Exclusion, by_reason
from centrum.report.canvas import Drawing
from centrum.report.references import cited_in
from centrum.report.tables import TextTable


@dataclass(frozen=True)
class Picture:
    """A figure and its caption."""

    drawing: Drawing
    caption: str


@dataclass(frozen=True)
class Folded:
    """Long tables, shown when their summary is clicked."""

    summary: str
    tables: tuple[TextTable, ...]
    in_terminal: bool = True


@dataclass(frozen=True)
class Aside:
    """A paragraph of definitions. The page has it; the terminal, which is read daily, does not."""

    words: str


Block = str | TextTable | Picture | Folded | Aside


@dataclass(frozen=True)
class Summary:
    """A chapter's lines for the first screen, and its sentences for the methods paragraph.

    `values` are its rows for the table of life history, each by group. `picture` is for the first screen too.
    """

    findings: tuple[str, ...] = ()
    method: str = ""
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    picture: Picture | None = None


@dataclass(frozen=True)
class Overview:
    """The first screen. Each of the `warnings`, the weightiest first, has its chapter's place."""

    blocks: tuple[TextTable | Picture, ...]
    findings: tuple[str, ...]
    warnings: tuple[tuple[int, str], ...]


@dataclass(frozen=True)
class Chapter:
    """A heading and what follows it: paragraphs, tables and pictures, in order."""

    title: str
    blocks: tuple[Block, ...] = ()
    warnings: tuple[str, ...] = ()
    exclusions: tuple[Exclusion, ...] = ()
    summary: Summary = field(default_factory=Summary)

    def text(self) -> list[str | TextTable]:
        """Return what a terminal can show."""
        shown: list[str | TextTable] = []
        for block in self.blocks:
            if isinstance(block, Folded):
                shown += block.tables * block.in_terminal
            elif not isinstance(block, Picture | Aside):
                shown.append(block)
        return shown


@dataclass(frozen=True)
class Report:
    """A whole report. `understood` says what the data are, and `warnings` concern all of them."""

    title: str
    simulated: bool
    warnings: tuple[str, ...]
    chapters: tuple[Chapter, ...]
    settings: Mapping[str, str] = field(default_factory=dict)
    understood: str = ""
    overview: Overview | None = None

    @property
    def methods(self) -> str:
        """The methods paragraph."""
        return " ".join(filter(None, (chapter.summary.method for chapter in self.chapters)))

    @property
    def references(self) -> list[str]:
        """The works that the methods cite."""
        return cited_in(self.methods)


def template(name: str) -> Template:
    """Return a page of this package. All text is escaped, so a user's markup stays text."""
    environment = Environment(
        loader=PackageLoader("centrum.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["by_reason"] = by_reason
    return environment.get_template(name)


def render(report: Report) -> str:
    """Return the report as HTML."""
    libraries = (f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas"))
    return template("page.html").render(
        report=report,
        versions=", ".join([f"centrum {__version__}", f"Python {python_version()}", *libraries]),
    )
