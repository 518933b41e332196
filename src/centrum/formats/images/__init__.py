"""Photographs: their pixels, their scale and their identity."""
