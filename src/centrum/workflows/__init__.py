"""Jobs on a whole study. The command line and the plugin both call these."""
