"""Claims about the values of some unknowns for which a mechanism exists (Lemmas 28 to 31)."""
