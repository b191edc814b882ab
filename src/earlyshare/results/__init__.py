"""What each question returns, and how the answer is worded."""
