"""A console, or a file that output is sent to, that lacks some of the symbols we print."""

import codecs
import io
import sys

_SPELT_OUT = {
    "∞": "inf",
    "χ": "chi",
    "φ": "phi",
    "′": "'",
    "²": "2",
    "×": "x",
    "±": "+/-",
    "−": "-",
    "–": "-",
    "…": "...",
    "°": "",
}


def spell_out_symbols() -> None:
    """Make the output streams write letters for whatever their encoding lacks."""
    codecs.register_error("spelt", _spelt)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spelt")


def as_printed(text: str) -> str:
    """Return text as standard output will write it, so that its width is known."""
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, "spelt").decode(encoding)


def _spelt(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_SPELT_OUT.get(symbol, ascii(symbol)[1:-1]) for symbol in lacking), error.end
