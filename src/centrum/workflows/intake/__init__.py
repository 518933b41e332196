"""Bring photographs, spreadsheets and other tools' readings into a study."""
