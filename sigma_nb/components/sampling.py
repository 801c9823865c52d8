"""The residues of values at many points, which obey the assumptions if there are any."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from sigma_nb.algebra.model.parts import Progress
from sigma_nb.algebra.model.value import Value
from sigma_nb.components.assumed import obeying
from sigma_nb.components.modular import Array, PrimeFields, seed_of
from sigma_nb.components.point import Pins, Point, Program
from sigma_nb.components.setting import Setting


def sample(
    program: Program,
    seed: int,
    primes: Sequence[int],
    pins: Pins | None = None,
    conjugate: bool = False,
    progress: Progress | None = None,
) -> Array:
    """The residues at one point for each prime, as [point, value], with NaN where they are undefined."""
    setting, blocks, start = program.setting, [], 0

    def tick() -> None:
        if progress:
            progress("evaluating components", start, len(primes))

    for start in range(0, len(primes), program.batch):
        modulo = PrimeFields(primes[start : start + program.batch], conjugate, tick)
        point, is_missing = Point(setting, modulo, seed_of(seed, start), pins), False
        if setting.assumptions:
            point.given, is_missing = obeying(setting, modulo, point.seed, program.copies)
        blocks.append(program.at(point))
        blocks[-1][is_missing] = np.nan
    return np.concatenate(blocks)


def evaluate(
    values: Sequence[Value],
    setting: Setting,
    seed: int,
    primes: Sequence[int],
    pins: Pins | None = None,
    conjugate: bool = False,
) -> Array:
    """`sample` as a pure function of arguments that can be sent to another process."""
    return sample(Program(values, setting), seed, primes, pins, conjugate)
