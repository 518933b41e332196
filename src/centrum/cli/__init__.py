"""The `centrum` command. Each module imports its workflow late, so that help appears at once."""

from centrum.cli.app import main

__all__ = ["main"]
