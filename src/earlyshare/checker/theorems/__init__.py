"""Theorems for every number of players (Lemmas 12 to 15 and 23 to 27). Start at obligations.py."""
