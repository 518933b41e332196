"""The panels of the dock, in the order of work."""
