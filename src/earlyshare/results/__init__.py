"""What the results of all questions have in common."""
