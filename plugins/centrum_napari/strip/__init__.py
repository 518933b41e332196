"""The straightened arm, in a dock of its own below the photograph."""
