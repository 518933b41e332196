"""The form that designs a trial."""

from collections.abc import Callable
from functools import partial
from itertools import count

from qtpy.QtWidgets import QCheckBox, QLineEdit, QSpinBox, QWidget

from centrum.outcomes import counted
from centrum.study import Trial
from centrum.study.reading import AUTO, AXIS, CONSENSUS
from centrum.workflows.reading.assignment import NO_TRIAL
from centrum.workflows.reading.bench import Bench
from centrum.workflows.trials.design import already_read, design_trial, listed
from centrum_napari.controller import Controller
from centrum_napari.forms.form import Form
from centrum_napari.panels.panel import choice

RULES = {
    "the commonest count": "mode",
    "all must agree": "all",
    "k of the reads must agree": "k-of-n",
    "re-read at a difference of 1, reject at 2": "reread",
    "consensus on any disagreement": "consensus",
}


class TrialForm(Form):
    """The options of `centrum trial design`."""

    def __init__(self, controller: Controller, parent: QWidget, bench: Bench) -> None:
        super().__init__(controller, parent, "Design a blind trial")
        self._path = bench.folder.path
        known = sorted({section.technique for section in bench.study.sections.values()} - {""})
        taken = {trial.name for trial in listed(bench.study)}
        names = (f"trial {i}" if i > 1 else "trial" for i in count(1))
        self._name = QLineEdit(next(name for name in names if name not in taken), objectName="name")
        known_readers = [
            r for r in bench.folder.readings.readers() if r not in (AUTO, AXIS, CONSENSUS)
        ]
        checks = {f"One main reader, {name}, checked by others": name for name in known_readers}
        self._main = choice("main_reader", {"All readers are equal": None} | checks)
        self._afresh = QCheckBox(
            "Those who have read these sections read them afresh", objectName="afresh"
        )
        self._readers = QLineEdit(objectName="readers", placeholderText="Ana, Bo, Chi")
        self._techniques = QLineEdit(
            objectName="techniques", placeholderText=f"all ({', '.join(known)})" if known else "all"
        )
        self._rounds = QSpinBox(objectName="rounds", minimum=1)
        self._sample = QSpinBox(
            objectName="sample", maximum=len(bench.study.specimens), specialValueText="all"
        )
        self._seed = QSpinBox(objectName="seed", maximum=10**9)
        self._k = QSpinBox(objectName="k", minimum=2)
        self._axis = choice(
            "shared_axis",
            {
                "each reader draws their own": None,
                "those drawn as reader 'axis'": "axis",
                "the machine's ('auto')": "auto",
            },
        )
        self._rule = choice("rule", {"by the study's rule": None} | RULES)
        protocol = bench.study.protocol
        self._k.setValue(protocol.agreement_k)
        self._k.setEnabled(False)
        self._rule.currentIndexChanged.connect(
            lambda: self._k.setEnabled(self._rule.currentData() == "k-of-n")
        )
        self._proposals = QCheckBox(
            "Readers may see proposals (flatters precision)", objectName="proposals"
        )
        for caption, field in (
            ("Name of the trial", self._name),
            ("Design", self._main),
            ("Blind readers", self._readers),
            ("Rounds", self._rounds),
            ("Techniques", self._techniques),
            ("Animals, stratified by length", self._sample),
            ("Seed of the draw and the order", self._seed),
            ("Axes", self._axis),
            ("Agreed count", self._rule),
            ("k, the reads that must agree", self._k),
            ("", self._proposals),
            ("", self._afresh),
        ):
            self.fields.addRow(caption, field)
        self.add_button("Start the trial")

    def job(self) -> Callable[[], Trial]:
        readers, techniques = (
            [name.strip() for name in field.text().split(",") if name.strip()]
            for field in (self._readers, self._techniques)
        )
        return partial(
            design_trial,
            self._path,
            readers,
            rounds=self._rounds.value(),
            techniques=techniques,
            sample=self._sample.value() or None,
            seed=self._seed.value(),
            proposals=self._proposals.isChecked(),
            shared_axis=self._axis.currentData(),
            rule=self._rule.currentData(),
            k=self._k.value() if self._k.isEnabled() else None,
            name=self._name.text(),
            main_reader=self._main.currentData(),
            afresh=self._afresh.isChecked(),
        )

    def conclude(self, result: Trial) -> None:
        def say() -> None:
            self.controller.message = (
                f"The trial has {counted(len(result.sections), 'section')}. Type a reader's "
                "name in the Study tab before you hand over the computer."
            )
            if warnings := already_read(self._path, result):
                self.controller.message, self.controller.failed = " ".join(warnings), True

        bench = self.controller.bench
        reads_it = bench and bench.reader in result.readers
        self.controller.open(self._path, trial=result.name if reads_it else NO_TRIAL, then=say)
