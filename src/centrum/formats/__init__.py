"""Files in and out: the study folder, tables and images."""

from centrum.formats.folder.study_folder import read_study, write_study
from centrum.formats.images.files import read_image

__all__ = ["read_image", "read_study", "write_study"]
