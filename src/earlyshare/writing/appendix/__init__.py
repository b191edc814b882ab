"""A theorem's proof for a reader, as text or as an appendix in LaTeX. Start at proof.py."""
