"""What an analysis draws on: a plain table, or a study seen as tables."""
