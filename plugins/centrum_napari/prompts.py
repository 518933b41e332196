"""What the notice at the head of the dock tells the reader to do next."""

from centrum.outcomes import some_of
from centrum.study.reading import AUTO, AXIS, CONSENSUS
from centrum.workflows.reading.bench import Bench
from centrum_napari.tool import Tool

TO_BEGIN = "Make or open a study. Open file… takes one photograph, or a packet that you were sent."
OF_TABS = {
    "1 Study": "Check your name, and click a section to open it.",
    "2 Scale": "Without a scale, counts are sound but radii are in pixels.",
    "4 Trial": "A trial has several readers read the same sections blind.",
    "5 Results": "Only saved readings enter results.",
}


def next_click(tool: Tool, bench: Bench) -> str:
    """Return what a click on the photograph will do, and the keys that lead on from it."""
    may_propose = bench.assignment.proposals
    if bench.comparison and tool is Tool.BAND:
        return _to_settle(bench)
    if tool is not Tool.AXIS:
        return tool.value
    if not bench.reading.has_axis:
        return tool.value + " Or press G." * may_propose
    return (
        "Once the axis reaches the edge, press "
        + "G for a proposal, or " * may_propose
        + "H to mark the birth mark and then the bands."
    )


def _to_settle(bench: Bench) -> str:
    assert bench.comparison
    counts = {name: reading.count for name, reading in bench.comparison.readings.items()}
    if len(counts) == 1:
        return "This has only one read. What you save here will overrule it."
    if len(set(counts.values())) == 1:
        return "Every read gives the same count, so this needs no consensus."
    said = "; ".join(f"{name}: {'unreadable' if n is None else n}" for name, n in counts.items())
    return f"{said}. Red rings are bands that not all marked. Correct the numbered marks, and save."


def whose_readings(bench: Bench) -> str:
    """Someone who forgot to type their name would take their work for lost."""
    if bench.reader == CONSENSUS or bench.assignment.blind or bench.study.simulated:
        return ""
    others = [
        name for name in bench.folder.readings.readers() if name not in (AUTO, AXIS, CONSENSUS)
    ]
    if not others or bench.reader in others:
        return ""
    return (
        f"You are a new reader, {bench.reader}. To go on as {some_of(others, 3)}, type the "
        "name in the Study tab."
    )
