"""What is known of stored enterprises apart from their figures, and its corrections."""
