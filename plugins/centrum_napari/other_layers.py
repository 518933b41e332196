"""Layers that napari opened. None of them may be taken for the section that is being edited."""

from functools import partial
from pathlib import Path
from typing import Any

import napari

from centrum.formats.files import file_digest
from centrum.formats.images.files import IMAGE_SUFFIXES
from centrum.workflows.intake.photographs import LOOSE_STUDY
from centrum.workflows.reading.bench import Bench
from centrum_napari.controller import Controller

# The dock takes over a layer that carries a study's path under this key.
STUDY_KEY = "centrum_study"


def take_over(viewer: napari.Viewer, controller: Controller, own: Any) -> None:
    """Open the study or the photograph of a new layer. With a study open, hide any other picture."""
    # napari hands a plugin a new proxy of a layer each time, so 'is' would not do.
    for layer in [layer for layer in viewer.layers if layer != own]:
        bench, file = controller.bench, Path(layer.source.path or "")
        is_picture = isinstance(layer, napari.layers.Image)
        is_photograph = is_picture and file.suffix.lower() in IMAGE_SUFFIXES and file.is_file()
        loose = not bench or (bench.folder.path.name == LOOSE_STUDY)
        if study := layer.metadata.pop(STUDY_KEY, None):
            viewer.layers.remove(layer)
            controller.open(study)
        elif is_photograph and loose and layer.visible:
            layer.visible = False
            controller.open(file, then=partial(viewer.layers.remove, layer))
        elif is_photograph and bench and not loose:
            viewer.layers.remove(layer)
            controller.do(partial(_go_to_photograph, controller, file))
        elif is_picture and bench and layer.visible:
            with controller.acting():
                layer.visible = False
                controller.message = (
                    "Another picture is hidden while you read, so that it covers no section."
                )


def _go_to_photograph(controller: Controller, file: Path, bench: Bench) -> None:
    # In a blind trial, going to a named photograph would tie its name to its code.
    for name in () if bench.assignment.blind else bench.section_ids:
        kept = bench.folder.image_path(bench.study.sections[name])
        if kept.name == file.name and kept.is_file() and file_digest(kept) == file_digest(file):
            bench.go_to(name)
            return
    controller.failed = True
    controller.message = (
        "That photograph was not opened, since it would cover this section. In the Study tab, Add… "
        "puts it in this study, and Open file… reads it alone."
    )
