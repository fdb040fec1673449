"""Fits a points card to filings. It needs no Django."""
