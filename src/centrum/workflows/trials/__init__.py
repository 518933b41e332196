"""Blind trials: their design, packets for outside readers, and their results."""
