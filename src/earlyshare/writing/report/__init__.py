"""The report of one game: what it holds, its plots, and its HTML page."""
