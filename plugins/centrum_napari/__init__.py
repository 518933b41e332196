"""The napari plugin: the only part of centrum that imports napari or Qt."""
