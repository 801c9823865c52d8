"""Values on explicit matrices, exactly, modulo primes: the zero test, and linear relations.

A canonical form does not see Fierz identities, self-duality, pure spinors or the cyclic identity. Explicit components
see them all. This package reads the engine's results, and uses none of its joins.

A *point* is a random choice of every field, symbol and free index, modulo a prime. A *batch* is several points, which
are evaluated together along axis 0 of each array. A *bundle* is an axis that holds k antisymmetric indices (`subsets`).
A *wire* is one summed index (`diagram`), and a free index is *pinned* when it is given an integer value.

`zero.decide`, `zero.witness`, `relations.coordinates` and `vanishing.vanishes` are the entry points. The arrays behind
them are imported on first use, to keep `import sigma_nb` quick.
"""
