"""Rules that serve many games: their features, and their tables of parts."""
