"""Axioms and an objective become a sparse exact program."""
