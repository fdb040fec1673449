"""A module for each page on which ratings and methods are managed."""
