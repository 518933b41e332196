"""Jobs on a whole study. The command line and the plugin both call these."""

from centrum.workflows.intake.new_study import init_study
from centrum.workflows.publishing.for_scripts import write_report

__all__ = ["init_study", "write_report"]
