"""Games, orders and their symmetries, and reading them from text and files."""
