"""Files in and out: the study folder, tables and images."""

from centrum.formats.images import read_image
from centrum.formats.study_folder import StudyFolder

__all__ = ["StudyFolder", "read_image"]
