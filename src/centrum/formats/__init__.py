"""Files in and out: the study folder, tables and images."""

from centrum.formats.images import read_image
from centrum.formats.study_folder import read_study, write_study

__all__ = ["read_image", "read_study", "write_study"]
