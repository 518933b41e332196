"""Jobs on a whole study. The command line and the plugin both call these.

The public ones are imported on first use, so that no command waits for another's libraries.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from centrum.workflows.batch import propose_study
    from centrum.workflows.intake import init_study
    from centrum.workflows.reporting import write_report
    from centrum.workflows.sources import open_source
    from centrum.workflows.status import study_status

__all__ = ["init_study", "open_source", "propose_study", "study_status", "write_report"]
_HOMES = {
    "init_study": "intake",
    "open_source": "sources",
    "propose_study": "batch",
    "study_status": "status",
    "write_report": "reporting",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
