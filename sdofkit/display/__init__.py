"""Figures, schematics and explorers."""
