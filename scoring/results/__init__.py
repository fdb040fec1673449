"""One year's scores: computed, stored, read, compared and verified."""
