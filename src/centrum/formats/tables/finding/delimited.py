"""Tables in text files: cells split by commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path

from centrum.formats.tables import cells
from centrum.formats.tables.encodings import read_text
from centrum.formats.tables.finding.grid import Sheet
from centrum.outcomes import CentrumError

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_LINES_TRIED = 200
_WORD = re.compile(r'"((?:[^"]|"")*)"|(\S+)')
_WIDE_GAP = re.compile(r"\s*\t\s*|\s{2,}")


def text_sheet(path: Path, warnings: list[str]) -> Sheet:
    """Return the one sheet of a text file."""
    text = read_text(path, warnings)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text[:200], re.IGNORECASE):
        raise CentrumError(
            f"{path}: this is a web page or XML. Open it in Excel, and save it as .xlsx."
        )
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = _delimiter(text)
    rows = (
        partial(_aligned_rows, text) if delimiter == " " else partial(_rows, path, text, delimiter)
    )
    first, *below = [row for row in islice(rows(), _LINES_TRIED) if row] or [[]]
    if _has_row_names(text, delimiter, first, below):
        rows = partial(_with_corner, rows)
    return Sheet("", rows, delimiter="," if delimiter == " " else delimiter, known_decimal=None)


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in _LINE.finditer(text))


def _delimiter(text: str) -> str:
    lines = [line for line in re.sub(r'"[^"]*"', "x", text[:50_000]).splitlines() if line.strip()][
        :_LINES_TRIED
    ]
    # Commas may be decimal, so they count only if the other marks do not.
    for mark in "\t;|":
        if sum(mark in line for line in lines) >= 0.6 * len(lines) or (
            mark in "".join(lines[:1]) and "," not in lines[0]
        ):
            return mark
    words = [line.split() for line in lines]
    spaced = sum(
        len(own) > 1
        and any(cells.rough_number(word) >= 0 for word in own)
        and all("," not in word or cells.rough_number(word) >= 0 for word in own)
        for own in words
    )
    with_commas = sum("," in line for line in lines)
    if spaced >= 0.6 * max(len(lines) - 1, 1) and with_commas < len(lines):
        return " "
    # One column of decimal commas has a heading without any.
    alone = with_commas and "," not in lines[0]
    return (
        ";" if alone and all(cells.rough_number(line.strip()) >= 0 for line in lines[1:]) else ","
    )


def _rows(path: Path, text: str, delimiter: str) -> Iterator[list[str]]:
    reader = csv.reader(_lines(text), delimiter=delimiter, strict=True, skipinitialspace=True)
    try:
        first = next(reader, [])
        # A header may be typed with spaces over columns that were pasted with tabs.
        yield first[0].split() if _spaced_over_tabs(first, text, delimiter) else first
        yield from reader
    except csv.Error as error:
        raise CentrumError(
            f"{path}, near row {reader.line_num}: not a sound table ({error}). Look for "
            "an unpaired quotation mark."
        ) from None


def _spaced_over_tabs(first: list[str], text: str, delimiter: str) -> bool:
    if delimiter != "\t" or len(first) != 1:
        return False
    second = "".join(islice(_lines(text), 1, 2)).split()
    return len(first[0].split()) == len(second) and any(cells.rough_number(c) >= 0 for c in second)


def _aligned_rows(text: str) -> Iterator[list[str]]:
    """A row with a cell too few has a gap. In aligned columns, its words' places say where."""
    tried = [_words(line) for line in islice(_lines(text), _LINES_TRIED)]
    usual = Counter(len(words) for words in tried if words).most_common(1)[0][0]
    spans: list[tuple[int, int]] = []
    for line in _lines(text):
        words, apart = _words(line), _WIDE_GAP.split(line.strip())
        if len(words) == usual:
            spans = [word.span() for word in _WORD.finditer(line)]
        elif len(apart) == usual:
            words = apart
        elif len(words) < usual and spans:
            words = _placed(line, spans) or words
        yield words


def _words(line: str) -> list[str]:
    return [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]


def _placed(line: str, spans: list[tuple[int, int]]) -> list[str] | None:
    row = [""] * len(spans)
    for word in _WORD.finditer(line):
        under = [
            i for i, (start, end) in enumerate(spans) if start < word.end() and word.start() < end
        ]
        if len(under) != 1 or row[under[0]]:
            return None
        row[under[0]] = word[2] or word[1]
    return row


def _has_row_names(text: str, delimiter: str, first: list[str], below: list[list[str]]) -> bool:
    """R's write.table numbers the rows, and gives that column no heading."""
    quoted = all(line.startswith('"') for line in islice(_lines(text), 3))
    return (
        len(below) > 1
        and (quoted or delimiter in " \t")
        and all(len(row) == len(first) + 1 and row[0].isdecimal() and row[-1] for row in below)
        and len({row[0] for row in below}) == len(below)
    )


def _with_corner(rows: Callable[[], Iterator[list[str]]]) -> Iterator[list[str]]:
    own = rows()
    return chain([["", *next(own)]], own)
