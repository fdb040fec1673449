"""What is known of an enterprise apart from its figures, and how files say it."""
