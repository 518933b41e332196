"""The demo: a simulated study, and its results."""
