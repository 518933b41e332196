"""Jobs on a whole study. The command line and the plugin both call these."""

from centrum.workflows.intake import init_study
from centrum.workflows.usual_report import write_report

__all__ = ["init_study", "write_report"]
