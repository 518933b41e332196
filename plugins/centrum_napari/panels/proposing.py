"""The controls of the proposer."""

from functools import partial

from qtpy.QtWidgets import QCheckBox

from centrum.workflows.proposing.assistant import Assistant
from centrum.workflows.reading.bench import Bench
from centrum_napari.controller import Controller
from centrum_napari.panels.panel import NO_AXIS, Panel, choice, require


class ProposalPanel(Panel):
    """Asks for proposals. Hidden where a trial does not allow them."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        propose = self.button(
            "propose",
            "Propose",
            controller.proposing.propose,
            "Propose marks, and the axis too if none is drawn. The reading is flagged as assisted.",
            "G",
        )
        self._counts = [
            self.button(
                name,
                name.title(),
                partial(controller.proposing.assist, partial(Assistant.change_count, by=by)),
                f"Solve again for one band {name}",
                key,
            )
            for name, by, key in (("fewer", -1, ","), ("more", 1, "."))
        ]
        self._other_arm = self.button(
            "other_arm",
            "Other arm",
            lambda: controller.proposing.assist(Assistant.other_arm, replaces=True),
            key="/",
        )
        self._polarity = choice(
            "polarity", {"dark or light": "auto", "dark bands": "dark", "light bands": "light"}
        )
        self._polarity.activated.connect(
            lambda: setattr(controller.assistant, "polarity", self._polarity.currentData())
        )
        self._again = self.button(
            "solve_again",
            "Solve again",
            lambda: controller.proposing.assist(Assistant.solve_again),
            "Fit the proposed marks to those that you placed, moved or deleted, and show what changed",
            "R",
        )
        unasked = QCheckBox("Propose as each unread section opens", objectName="unasked")
        unasked.setToolTip("N alone then accepts a proposal and moves on.")
        unasked.toggled.connect(lambda on: setattr(controller, "proposing_unasked", on))
        self.row(propose, self._again, self._other_arm)
        self.row(*self._counts, self._polarity)
        self.row(unasked)

    def show_bench(self, bench: Bench) -> None:
        self.setVisible(bench.assignment.proposals)
        self.setEnabled(self.controller.ready and bench.assignment.proposals)
        for button in (self._again, *self._counts):
            require(button, bench.reading.has_axis, NO_AXIS)
        require(
            self._other_arm, bench.reading.has_axis and not bench.assignment.shared_axis, NO_AXIS
        )
        if self.controller.assistant:
            self._polarity.setCurrentIndex(
                self._polarity.findData(self.controller.assistant.polarity)
            )
