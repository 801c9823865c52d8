"""The built-in functions and operators. Importing a module registers its own."""

from sigma_nb.language.builtins import declarations, matrices, positions, replacing, scalars, statements, writing

__all__ = ["declarations", "matrices", "positions", "replacing", "scalars", "statements", "writing"]
