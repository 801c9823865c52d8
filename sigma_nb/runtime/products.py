"""Reducing products through the cache and the executor."""

from __future__ import annotations

from collections.abc import Sequence

from sigma_nb.algebra.engine.duality import absorb_epsilons
from sigma_nb.algebra.engine.product import reduce_product
from sigma_nb.algebra.model.value import Value
from sigma_nb.runtime.cache import Cache, ProductTask, key_of
from sigma_nb.runtime.mapping import Mapper, run_all


def multiplied(tasks: Sequence[ProductTask], cache: Cache | None, mapper: Mapper | None) -> list[Value]:
    """The value of each product. It is cached before its ε's are absorbed, since that step depends on index names."""
    keys = [key_of(task) if cache else None for task in tasks]
    results = [cache.fetch(key, task[1]) if cache and key else None for key, task in zip(keys, tasks)]
    missing = [place for place, result in enumerate(results) if result is None]
    pending = [tasks[place] for place in missing]
    computed = (
        run_all(_reduce, pending, "products", mapper, tasks[0][1].progress) if pending[1:] else map(_reduce, pending)
    )
    for place, result in zip(missing, computed):
        results[place] = result
        if cache and (key := keys[place]):
            cache.store(key, result)
    return [absorb_epsilons(result, task[1]) for result, task in zip(results, tasks) if result is not None]


def _reduce(task: ProductTask) -> Value:
    return reduce_product(*task)
