"""The built-in functions and operators. Importing a module registers its own."""

from sigma_nb.language.builtins import (  # noqa: F401
    catalogue,
    control,
    declarations,
    explaining,
    files,
    identities,
    lists,
    logic,
    loops,
    matrices,
    picking,
    polynomials,
    positions,
    replacing,
    scalars,
    showing,
    statements,
    writing,
)
