"""Where the first release kept `Flaws`, which `Look` takes. It is now in `centrum.imaging`."""

from centrum.simulation.look import Flaws

__all__ = ["Flaws"]
