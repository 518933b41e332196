"""The states that one reading has been through, for undo and redo."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from centrum.study import Reading

Scales = Mapping[str, float | None]


@dataclass(frozen=True)
class _Step:
    draft: Reading
    scales_before: Scales = field(default_factory=dict)
    scales_after: Scales = field(default_factory=dict)


class History:
    """Drafts in order, one of which is current. A change of scale is a step too."""

    def __init__(self, stored: Sequence[Reading], blank: Reading) -> None:
        self._steps = [_Step(_as_draft(reading)) for reading in stored or [blank]]
        self._position = len(self._steps) - 1
        self.finished = stored[0] if stored and stored[0].finished else None
        self._assisted = any(reading.assisted for reading in stored or [blank])
        self._typing = False

    @property
    def reading(self) -> Reading:
        """The finished reading if nothing differs from it, and otherwise the current draft."""
        if self.finished and self._steps[self._position].draft == _as_draft(self.finished):
            return self.finished
        return self.draft

    @property
    def draft(self) -> Reading:
        """The current state, as not yet saved."""
        return self._steps[self._position].draft.model_copy(update={"assisted": self._assisted})

    @property
    def can_undo(self) -> bool:
        """Whether there is an earlier state."""
        return self._position > 0

    @property
    def can_redo(self) -> bool:
        """Whether an undone step can be made again."""
        return self._position < len(self._steps) - 1

    def add(self, reading: Reading) -> None:
        """Make a reading current. Typing a note is one step, however many letters it has."""
        draft, current = _as_draft(reading), self._steps[self._position].draft
        self._assisted |= reading.assisted
        if draft == current:
            return
        typing = draft.model_copy(update={"note": current.note}) == current
        self._position -= typing and self._typing
        self._push(_Step(draft))
        self._typing = typing

    def take_back(self) -> None:
        """Forget the last step, as if it had never been made."""
        if self.can_undo:
            del self._steps[self._position :]
            self._position -= 1

    def add_scales(self, before: Scales, after: Scales) -> None:
        """Record a change of scales."""
        self._push(_Step(self._steps[self._position].draft, before, after))

    def scales_on(self, by: int) -> Scales:
        """Return the scales that an undo (-1) or a redo (1) must put back."""
        if by < 0:
            return self._steps[self._position].scales_before
        return self._steps[self._position + 1].scales_after if self.can_redo else {}

    def move(self, by: int) -> None:
        """Undo (-1) or redo (1). That proposals were shown cannot be undone."""
        self._position = min(max(self._position + by, 0), len(self._steps) - 1)
        self._typing = False

    def _push(self, step: _Step) -> None:
        self._position += 1
        self._steps[self._position :] = [step]
        self._typing = False


def _as_draft(reading: Reading) -> Reading:
    return reading.model_copy(
        update={"finished": False, "saved_at": None, "assisted": False, "blind": False}
    )
