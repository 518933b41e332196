"""A report as a Word document, laid out as a paper and ready to edit."""

import io
import re
from itertools import zip_longest

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Pt, RGBColor
from docx.table import _Cell

from centrum.report.page import Aside, Picture, Report
from centrum.report.tables import TextTable

_TEXT_WIDTH_CM, _WIDEST_FIGURE_INCHES = 17.0, 9
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
# A table with more columns than this takes a smaller type.
_MANY_COLUMNS = 6
_FONT = "Times New Roman"
# The width of a digit or a usual letter, for each point of its size; and a cell's own margins.
_LETTER_CM, _MARGINS_CM = 0.0195, 0.45


def word_document(report: Report) -> bytes:
    """Return the methods, the results and the references. Tables and figures are numbered as on the page."""
    paper = _Paper(report)
    paper.document.add_heading(_plain(report.title), 0)
    if report.simulated:
        paper.say("Simulated data. Nothing here describes a real population.", bold=True)
    paper.say(report.understood)
    if report.methods:
        paper.document.add_heading("Methods", 1)
        for chapter in report.chapters:
            paper.say(chapter.summary.method)
    paper.document.add_heading("Results", 1)
    if report.overview:
        for block in (*report.overview.findings, *report.overview.blocks):
            paper.add(block)
    for warning in report.warnings:
        paper.say(f"Warning: {warning}", italic=True)
    for chapter in report.chapters:
        paper.document.add_heading(_plain(chapter.title), 2)
        for warning in chapter.warnings:
            paper.say(f"Warning: {warning}", italic=True)
        for part in chapter.blocks:
            paper.add(part)
    if report.references:
        paper.document.add_heading("References", 1)
    for reference in report.references:
        layout = paper.document.add_paragraph(reference).paragraph_format
        layout.left_indent, layout.first_line_indent = Cm(0.8), Cm(-0.8)
    buffer = io.BytesIO()
    paper.document.save(buffer)
    return buffer.getvalue()


class _Paper:
    def __init__(self, report: Report) -> None:
        self.document: Document = docx.Document()
        self._simulated, self._numbers = report.simulated, {"Table": 0, "Figure": 0}
        page, about = self.document.sections[0], self.document.core_properties
        page.page_width, page.page_height = Cm(21), Cm(29.7)
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(2)
        about.title, about.author, about.comments = (
            _plain(report.title)[:250],
            "",
            "Written by centrum",
        )
        for name in ("Title", "Heading 1", "Heading 2", "Caption"):
            self.document.styles[name].font.color.rgb = RGBColor(0, 0, 0)
        self.document.styles["Normal"].font.name = _FONT
        self.document.styles["Caption"].font.bold = False

    def say(self, words: str, *, bold: bool = False, italic: bool = False) -> None:
        if words:
            run = self.document.add_paragraph().add_run(_plain(words))
            run.bold, run.italic = bold or None, italic or None

    def add(self, block: object) -> None:
        """Add a block. The page's folded tables are too long for a paper, and stay in their files."""
        if isinstance(block, str | Aside):
            self.say(block if isinstance(block, str) else block.words)
        elif isinstance(block, TextTable):
            self._table(block)
        elif isinstance(block, Picture):
            width = _TEXT_WIDTH_CM * min(
                block.drawing.figure.get_figwidth() / _WIDEST_FIGURE_INCHES, 1
            )
            paragraph = self.document.add_paragraph()
            paragraph.add_run().add_picture(io.BytesIO(block.drawing.file("png")), Cm(width))
            paragraph.paragraph_format.keep_with_next = True
            self._caption("Figure", block.caption)

    def _caption(self, kind: str, words: str) -> None:
        self._numbers[kind] += 1
        paragraph = self.document.add_paragraph(style="Caption")
        paragraph.add_run(f"{kind} {self._numbers[kind]}. ").bold = True
        paragraph.add_run(
            _plain(words).removesuffix(".") + "." + " Simulated data." * self._simulated
        )
        paragraph.paragraph_format.keep_with_next = kind == "Table"

    def _table(self, block: TextTable) -> None:
        self._caption("Table", block.title)
        rows, size = [block.columns, *block.rows], 8 if len(block.columns) > _MANY_COLUMNS else 9
        grid = self.document.add_table(len(rows), len(block.columns))
        grid.autofit, widths = False, _widths(block, size)
        for column, width in zip(grid.columns, widths, strict=True):
            column.width = width
        for i, (row, texts) in enumerate(zip(grid.rows, rows, strict=True)):
            for place, (cell, text) in enumerate(zip(row.cells, texts, strict=False)):
                cell.width, (paragraph,) = widths[place], cell.paragraphs
                run, layout = paragraph.add_run(_plain(text)), paragraph.paragraph_format
                run.font.size, run.bold = Pt(size), not i
                layout.space_after, layout.keep_with_next = Pt(1), i < len(rows) - 1
                layout.alignment = WD_ALIGN_PARAGRAPH.RIGHT if place else None
                _rule(cell, ["top"] * (not i) + ["bottom"] * (i in (0, len(rows) - 1)))
        self.document.add_paragraph().paragraph_format.space_after = Pt(2)


def _widths(block: TextTable, size: int) -> list[Cm]:
    """Give each column room for its longest cell. If the page is too narrow, lines break between words."""
    whole, least = [], []
    for name, *cells in zip_longest(block.columns, *block.rows, fillvalue=""):
        word = max(map(len, " ".join([name, *cells]).split()), default=1)
        least.append(_MARGINS_CM + _LETTER_CM * size * word)
        whole.append(
            _MARGINS_CM + _LETTER_CM * size * max(word, len(name) // 2 + 2, *map(len, cells))
        )
    share = min(max(_TEXT_WIDTH_CM - sum(least), 0) / max(sum(whole) - sum(least), 0.01), 1)
    return [Cm(low + share * (high - low)) for low, high in zip(least, whole, strict=True)]


def _rule(cell: _Cell, sides: list[str]) -> None:
    """Journals rule a table above, below, and under its header. python-docx has no call for that."""
    if sides:
        borders = OxmlElement("w:tcBorders")
        borders.extend(
            OxmlElement(f"w:{side}", {qn("w:val"): "single", qn("w:sz"): "4"}) for side in sides
        )
        cell._tc.get_or_add_tcPr().append(borders)


def _plain(text: str) -> str:
    return _NOT_XML.sub(" ", text)
