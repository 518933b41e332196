"""Find a section in a photograph: its focus and its arms."""
