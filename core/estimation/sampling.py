"""Random draws that stay those of release 1, which had NumPy 2.4.6.

NumPy 2.5 corrected a term in its `Generator`'s binomial sampler. The distribution hardly moves, but about one draw in
10,000 changes, and those after it. `RandomState` keeps the earlier sampler, and NumPy has promised not to change it.
Unlike `Generator`, it uses up a random number even on a count that must be 0, so such counts are not drawn.

Annotations name `np.random` in quotes, so that it loads with the first draw and not with the window.
"""

import numpy as np
from numpy.typing import ArrayLike

from core.estimation.arrays import Ints


def stream(seed: int, *place: int) -> "np.random.Generator":
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=place)))


def binomial(rng: "np.random.Generator", people: ArrayLike, chance: ArrayLike) -> Ints:
    people, chance = np.broadcast_arrays(people, chance)
    drawn, possible = np.zeros(people.shape, np.int64), (people > 0) & (chance > 0)
    drawn[possible] = np.random.RandomState(rng.bit_generator).binomial(people[possible], chance[possible])
    return drawn


def resampled(rng: "np.random.Generator", groups: Ints, size: int) -> Ints:
    """The groups of so many samples with replacement, one a row."""
    # The last group takes what is left, and must stay the last even if it is empty.
    possible = np.append(groups[:-1] > 0, True)
    drawn, total = np.zeros((size, len(groups)), np.int64), int(groups.sum())
    drawn[:, possible] = np.random.RandomState(rng.bit_generator).multinomial(total, groups[possible] / total, size)
    return drawn
