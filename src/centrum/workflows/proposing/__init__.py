"""Proposals for one section or a whole study, and learning a lab's habits."""
