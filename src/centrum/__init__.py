"""Age sharks and rays from photographs of their vertebrae."""

from centrum.outcomes import CentrumError, Exclusion

__version__ = "0.1.0"
__all__ = ["CentrumError", "Exclusion", "__version__"]
