"""The brief for the head of the administration, as an editable Word file."""
