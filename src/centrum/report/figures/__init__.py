"""The figures of the report, by subject."""
