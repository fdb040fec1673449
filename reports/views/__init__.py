"""A module for each of the readers' pages."""
