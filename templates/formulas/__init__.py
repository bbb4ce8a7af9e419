"""LaTeX formulas: read into one checked tree, then written as MathML or as Unicode."""
