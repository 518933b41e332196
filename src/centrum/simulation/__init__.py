"""Simulated sections with known truth, for the demo, the tests and training.

The public names are in `centrum.imaging`.
"""
