"""Paragraphs and tables as terminal text, LaTeX and HTML."""
