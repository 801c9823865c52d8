"""Values on explicit matrices, exactly, modulo primes: the zero test, and linear relations.

A canonical form does not see Fierz identities, self-duality, pure spinors or the cyclic identity. Explicit components
see them all. This package reads the engine's results, and uses none of its joins.

`zero.decide`, `zero.witness`, `relations.coordinates` and `vanishing.vanishes` are the entry points. The arrays behind
them are imported on first use, to keep `import sigma_nb` quick.
"""
