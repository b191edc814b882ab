"""The questions: one module for each command, with its result and the wording of it."""
