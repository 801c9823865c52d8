"""Values as InputForm, LaTeX, MathML, terminal text and SymPy, and derivations of them.

Each format has a `Printer`. All but InputForm draw one tree of `boxes`, which `typeset` builds. No printer multiplies
anything: each writes the terms that it is given.
"""
