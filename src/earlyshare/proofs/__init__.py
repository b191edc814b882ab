"""The ways of proving, each named for what it proves."""
