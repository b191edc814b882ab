"""Floating-point solvers suggest; this package turns their suggestions into proofs."""
