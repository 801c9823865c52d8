"""The built-in functions and operators. Importing a module registers its own."""

from sigma_nb.language.builtins import (  # noqa: F401
    catalogue,
    declarations,
    explaining,
    identities,
    matrices,
    picking,
    positions,
    replacing,
    scalars,
    statements,
    writing,
)
