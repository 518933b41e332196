"""Which animal a photograph shows, judged from its file name."""

import re
from collections.abc import Iterable

from centrum.outcomes import CentrumError

_FIELDS = ("specimen", "technique", "vertebra")
_GAP = r"[\W_]+"


class Pairing:
    """Reads file names, without their extension, against a list of specimen ids.

    With no pattern, a name must be an id, or start with one followed by a separator. Separators within it
    may differ, so that BT_004 pairs with BT-004; and, if no id fits as it is, so does BT_4.
    An id found elsewhere in a name is not taken: it is as likely to be a date or a photograph's number.
    In a pattern, ``{specimen}``, ``{technique}`` and ``{vertebra}`` stand for those fields and
    ``*`` for anything. If `ids` is None, any specimen is accepted.
    """

    def __init__(self, ids: Iterable[str] | None, pattern: str | None = None) -> None:
        self._ids = None if ids is None else list(ids)
        self._spellings: dict[str, list[str]] = {}
        self._unpadded: dict[str, list[str]] = {}
        for known in self._ids or ():
            self._unpadded.setdefault(_unpadded(known), []).append(known)
            self._spellings.setdefault(_plain(known), []).append(known)
        self._pattern = None if pattern is None else self._compile(pattern)

    @property
    def knows_ids(self) -> bool:
        """Whether there is a list of specimens to pair with."""
        return self._ids is not None

    def fields(self, name: str) -> dict[str, str]:
        """Return the fields that a name gives; nothing if it matches no specimen."""
        if self._pattern:
            match = self._pattern.fullmatch(name)
            known = match and self._known(match["specimen"])
            return match.groupdict() | {"specimen": known} if match and known else {}
        ends = [len(name), *reversed([gap.start() for gap in re.finditer(r"[\W_]", name)])]
        known = next(filter(None, (self._known(name[:end]) for end in ends)), None)
        known = known or next(filter(None, (self._but_for_zeros(name[:end]) for end in ends)), None)
        return {"specimen": known} if known else {}

    def _but_for_zeros(self, text: str) -> str | None:
        """A name of digits alone is as likely to be a photograph's number."""
        alike = self._unpadded.get(_unpadded(text), [])
        return alike[0] if len(alike) == 1 and re.search(r"[^\W\d_]", text) else None

    def _known(self, text: str) -> str | None:
        if self._ids is None:
            return text
        spellings = self._spellings.get(_plain(text), [])
        alike = [known for known in spellings if known.casefold() == text.casefold()] or spellings
        return text if text in spellings else alike[0] if len(alike) == 1 else None

    def _compile(self, pattern: str) -> re.Pattern[str]:
        pattern = re.sub(r"\.(jpe?g|png|tiff?|bmp)$", "", pattern, flags=re.IGNORECASE)
        pattern = pattern.replace("{id}", "{specimen}")
        names = re.findall(r"\{(.*?)\}", pattern)
        if "specimen" not in names or len(set(names)) < len(names) or set(names) - set(_FIELDS):
            raise CentrumError(
                f"The pattern '{pattern}' must have {{specimen}} once, and may have {{technique}}, "
                '{vertebra} and *. For IMG_S12_v3.jpg, write "IMG_{specimen}_v{vertebra}".'
            )
        # An id may itself hold the separator, so known ids are tried, longest first.
        longest_first = sorted(self._spellings, key=len, reverse=True)
        known = "|".join(_GAP.join(map(re.escape, own.split(" "))) for own in longest_first)
        parts = {f"{{{name}}}": f"(?P<{name}>.+?)" for name in _FIELDS} | {"*": ".*?"}
        if known:
            parts["{specimen}"] = rf"(?P<specimen>(?<!\d)(?:{known})(?!\d))"
        pieces = re.split(r"(\{.*?\}|\*)", pattern)
        return re.compile("".join(parts.get(p, re.escape(p)) for p in pieces), re.IGNORECASE)


def _plain(text: str) -> str:
    """Return an id with a space for each gap. The gaps' places count: 1-23 is not 12-3."""
    return re.sub(_GAP, " ", text.casefold())


def _unpadded(text: str) -> str:
    return " ".join(re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<!\d)0+(?=\d)", "", _plain(text))))
