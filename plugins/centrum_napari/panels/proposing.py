"""The controls of the proposer."""

from functools import partial

from qtpy.QtWidgets import QCheckBox

from centrum.workflows.proposing.assistant import Assistant
from centrum.workflows.reading.bench import Bench
from centrum_napari.desk import Desk
from centrum_napari.panels.panel import NO_AXIS, Panel, choice, require


class ProposalPanel(Panel):
    """Asks for proposals. Hidden where a trial does not allow them."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        propose = self.button(
            "propose",
            "Propose",
            desk.propose,
            "Propose marks, and the axis too if none is drawn. The reading is flagged as assisted.",
            "G",
        )
        self._counts = [
            self.button(
                name,
                name.title(),
                partial(desk.assist, partial(Assistant.change_count, by=by)),
                f"Solve again for one band {name}",
                key,
            )
            for name, by, key in (("fewer", -1, ","), ("more", 1, "."))
        ]
        self._other_arm = self.button(
            "other_arm", "Other arm", lambda: desk.assist(Assistant.other_arm), key="/"
        )
        self._polarity = choice(
            "polarity", {"dark or light": "auto", "dark bands": "dark", "light bands": "light"}
        )
        self._polarity.activated.connect(
            lambda: setattr(desk.assistant, "polarity", self._polarity.currentData())
        )
        resolve = QCheckBox("Re-solve", objectName="resolve", checked=desk.resolving)
        resolve.setToolTip(
            "After you add, move or delete a mark, fit the other proposed marks to it."
        )
        resolve.toggled.connect(lambda on: setattr(desk, "resolving", on))
        unasked = QCheckBox("On opening", objectName="unasked")
        unasked.setToolTip(
            "Propose on each unread section as it opens, so that N alone accepts and moves on."
        )
        unasked.toggled.connect(lambda on: setattr(desk, "proposing_unasked", on))
        self.row(propose, *self._counts, self._other_arm)
        self.row(self._polarity, resolve, unasked)

    def show_bench(self, bench: Bench) -> None:
        self.setVisible(bench.assignment.proposals)
        self.setEnabled(self.desk.ready and bench.assignment.proposals)
        for button in self._counts:
            require(button, bench.reading.has_axis, NO_AXIS)
        require(
            self._other_arm, bench.reading.has_axis and not bench.assignment.shared_axis, NO_AXIS
        )
        if self.desk.assistant:
            self._polarity.setCurrentIndex(self._polarity.findData(self.desk.assistant.polarity))
