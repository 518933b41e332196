"""Finding the table in a file: its format, its sheet and its header."""
