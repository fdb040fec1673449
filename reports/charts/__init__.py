"""Plotly figures and SVG drawings."""
