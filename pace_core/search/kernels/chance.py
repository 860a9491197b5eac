"""Random numbers from a state that the caller owns (xorshift64*), so that a seed repeats a run."""

import numpy as np
from numpy.typing import NDArray

from pace_core.search.kernels.compiling import kernel

Chance = NDArray[np.uint64]


def seeded(*seeds: int) -> Chance:
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64) | np.uint64(1)


@kernel
def _bits(chance: Chance) -> int:
    """32 random bits."""
    state = chance[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    chance[0] = state
    return int(np.int64((state * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(32)))


@kernel
def below(chance: Chance, limit: int) -> int:
    return (_bits(chance) * limit) >> 32


@kernel
def uniform(chance: Chance) -> float:
    """Strictly between 0 and 1."""
    return (_bits(chance) + 0.5) * 2.0**-32
