"""Tables in CSV and Excel files, and what their columns hold."""
