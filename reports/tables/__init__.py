"""A run as tables: who is in it, filters, order, rows and summaries."""
