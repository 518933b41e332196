"""Results written out: the report, its figures, and exports for other tools."""
