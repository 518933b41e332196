"""The analyses, each on a study or a table alike."""
