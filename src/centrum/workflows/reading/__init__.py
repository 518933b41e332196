"""One reader at work, and how far the reading of a study has come."""
