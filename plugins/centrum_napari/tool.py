"""The tool in the reader's hand."""

from enum import Enum

from centrum.study.reading import MarkKind


class Tool(Enum):
    """What a click on the image does. The value is the instruction shown to the reader."""

    SCALE = "Click both ends of the scale bar, then type its length."
    AXIS = "Click the focus, any bends, then the edge."
    BAND = "Click to add a band. Drag a mark to move it; right-click deletes it."
    BIRTH = "Click the birth mark, or the mark that should be it."
    CHECK = "Click a false band, or a mark that should not count."
    TAG = "Click the line that the oxytetracycline or calcein left. It is no band."
    RULER = "Click both ends of what you measure."


MARK_KINDS: dict[Tool, MarkKind] = {
    Tool.BAND: "band",
    Tool.BIRTH: "birth",
    Tool.CHECK: "check",
    Tool.TAG: "tag",
}
