"""Each result, put into words, tables and figures."""
