"""The files of a study folder."""
