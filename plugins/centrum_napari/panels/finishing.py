"""The reader's judgement of a section, and saving."""

from functools import partial

from qtpy.QtWidgets import QLineEdit, QMenu

from centrum.formats.folder.file_names import readable_name
from centrum.outcomes import counted
from centrum.study import Reading
from centrum.workflows.reading.bench import Bench
from centrum_napari.controller import Controller
from centrum_napari.panels.panel import Panel, ask_where, choice, require

_REASONS = (
    "bands unclear",
    "broken or cracked",
    "cut off the focus",
    "poor photograph",
    "other (see note)",
)
_CHOICES = (
    ("edge_type", "opaque", "O"),
    ("edge_type", "translucent", "T"),
    ("readability", "good", "1"),
    ("readability", "fair", "2"),
    ("readability", "poor", "3"),
)


class FinishingPanel(Panel):
    """Records the edge type, readability and note, and finishes the reading."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._choices = {
            (field, value): self.button(
                value, value.title(), partial(self._set, field, value), key=key
            )
            for field, value, key in _CHOICES
        }
        for button in self._choices.values():
            button.setCheckable(True)
        self._grade = choice(
            "readability",
            {"If it is unreadable, say why…": ""} | {f"Unreadable: {why}": why for why in _REASONS},
        )
        self._versions = self.button(
            "versions",
            "Earlier…",
            partial(controller.do, self._offer_versions),
            "Bring back a version that you saved, or withdraw your reading",
        )
        self._grade.activated.connect(self._judge)
        self._note = QLineEdit(objectName="note", placeholderText="Note")
        self._note.textEdited.connect(lambda text: controller.edit(lambda r: r.edited(note=text)))
        self._note.returnPressed.connect(self._note.clearFocus)
        self._saves = (
            self.button(
                "save_next",
                "Save and next",
                lambda: controller.save(then_next=True),
                key="N",
                once=True,
            ),
            self.button("save", "Save", controller.save, key="Ctrl+S U"),
        )
        self._figure = self.button(
            "figure",
            "Figure…",
            lambda: controller.do(self._export_figure),
            "This section with its marks and a scale bar, for a paper",
        )
        buttons = list(self._choices.values())
        self.row("Edge", *buttons[:2])
        self.row("Readability", *buttons[2:])
        self.row(self._grade, self._versions, self._figure)
        self.row(self._note)
        self.row(*self._saves)
        for button in (self._versions, self._figure):
            button.setMaximumWidth(85)

    def show_bench(self, bench: Bench) -> None:
        reading = bench.reading
        for (field, value), button in self._choices.items():
            button.setChecked(getattr(reading, field) == value)
        reason = self._grade.findData(reading.unreadable_reason) if reading.unreadable else 0
        self._grade.setCurrentIndex(reason % self._grade.count())
        require(self._versions, bench.history.finished, "Nothing is saved yet.")
        if self._note.text() != reading.note:
            self._note.setText(reading.note)
        for button in self._saves:
            require(
                button,
                reading.count is not None or reading.unreadable,
                "Draw an axis, or set the readability to unreadable.",
            )
        require(self._figure, reading.has_axis and bench.photograph, "Draw an axis first.")

    def _set(self, field: str, value: str) -> None:
        reasons = {"unreadable_reason": ""} if field == "readability" else {}
        self.controller.edit(lambda reading: reading.edited(**{field: value}, **reasons))

    def _judge(self) -> None:
        reason = self._grade.currentData()
        grade = "unreadable" if reason else None
        self.controller.edit(lambda r: r.edited(readability=grade, unreadable_reason=reason))

    def _offer_versions(self, bench: Bench) -> None:
        menu = QMenu(self, objectName="version_list")
        menu.aboutToHide.connect(menu.deleteLater)
        for own in bench.earlier_versions():
            when = (
                own.saved_at.astimezone().strftime("%Y-%m-%d %H:%M") if own.saved_at else "imported"
            )
            outcome = "unreadable" if own.count is None else counted(own.count, "band")
            menu.addAction(f"{when}: {outcome}", partial(self._restore, own))
        if menu.isEmpty():
            menu.addAction("No earlier version").setEnabled(False)
        menu.addSeparator()
        menu.addAction("Withdraw my reading", partial(self.controller.do, self._withdraw))
        menu.popup(self._versions.mapToGlobal(self._versions.rect().topLeft()))

    def _withdraw(self, bench: Bench) -> None:
        bench.withdraw()
        self.controller.message = (
            f"{bench.label} is a draft again, and in no result until you save it."
        )

    def _restore(self, version: Reading) -> None:
        def restore(bench: Bench) -> None:
            bench.apply(version.edited())
            self.controller.message = "That version is back." + " Save to keep it." * (
                not bench.reading.finished
            )

        self.controller.do(restore)

    def _export_figure(self, bench: Bench) -> None:
        from centrum.workflows.publishing.output_files import export_figure

        usual = bench.folder.path / f"{readable_name(bench.label, ())} figure.png"
        if bench.photograph and (
            path := ask_where(self, "Export a figure", usual, "Figures (*.png *.tif *.pdf *.svg)")
        ):
            job = partial(
                export_figure,
                bench.folder,
                bench.study,
                bench.reading,
                path,
                bench.photograph.shown,
            )
            self.controller.work(
                "Drawing…",
                job,
                lambda written: setattr(self.controller, "message", f"Wrote {written}."),
            )
