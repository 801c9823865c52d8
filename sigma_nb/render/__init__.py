"""Terms and scalars as InputForm, LaTeX, MathML, terminal text and SymPy.

`inputform`, `latex`, `mathml` and `unicode` each offer `scalar`, `signed` and `terms`. The last three draw the same
tree of `boxes`, which `typeset` builds. No printer computes a sign: each writes the coefficient that it is given.
"""
