"""A theorem of `prove`, or the paper's claims, as one file for Coq. `parts` has the fixed text."""
