"""Values on explicit matrices, exactly, modulo primes: the zero test, and linear relations.

Normal forms do not see Fierz identities, self-duality, pure spinors or the cyclic identity. Explicit components see
them all. This package reads the engine's data model and shares none of its joins, so each checks the other.

`zero.decide`, `zero.witness` and `relations.coordinates` are the entry points, with `vanishes` for single terms.
The evaluator itself is imported on first use, to keep `import sigma_nb` quick.
"""

from sigma_nb.components.vanishing import vanishes

__all__ = ["vanishes"]
