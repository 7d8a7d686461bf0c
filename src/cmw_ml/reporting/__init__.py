"""Figures and the HTML report. Nothing here computes a result."""
