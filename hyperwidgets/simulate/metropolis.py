"""The compiled loops of the spin models.

Cells are picked at random, since sweeping them in order is not ergodic where flips cost nothing.
A bond is listed at both its ends, so a loop appears twice in its own row.
"""

import math

import numpy as np
from numpy.typing import NDArray

from hyperwidgets.engine.compiled import compiled


@compiled
def update_ising(
    starts: NDArray[np.integer],
    targets: NDArray[np.integer],
    spins: NDArray[np.int8],
    couplings: tuple[float, float],
    updates: int,
    rng: np.random.Generator,
) -> None:
    coupling, field = couplings
    for _ in range(updates):
        cell = int(rng.random() * len(spins))
        surroundings = 0
        for link in range(starts[cell], starts[cell + 1]):
            if targets[link] != cell:
                surroundings += int(spins[targets[link], 0])
        cost = 2 * int(spins[cell, 0]) * (coupling * surroundings + field)
        # A free flip is taken half the time: always taking it would tie the parity of the state
        # to the count of updates, and leave half the states unseen after each sweep.
        if cost < 0 or rng.random() < (0.5 if cost == 0 else math.exp(-cost)):
            spins[cell, 0] = -spins[cell, 0]


@compiled
def update_phi4(
    starts: NDArray[np.integer],
    targets: NDArray[np.integer],
    spins: NDArray[np.float64],
    couplings: tuple[float, float, float, float],
    updates: int,
    rng: np.random.Generator,
) -> None:
    # Both proposals are symmetric. A shift explores the well of the potential; a reflection in a
    # random plane keeps the length, and so crosses the barrier however high it is.
    coupling, field, mass, quartic = couplings
    cells, components = spins.shape
    reach = 1.5 / math.sqrt(components * (1 + abs(mass) + 4 * quartic))
    change = np.empty(components)
    for _ in range(updates):
        cell = int(rng.random() * cells)
        along, length_sq = 0.0, 0.0
        for axis in range(components):
            change[axis] = rng.standard_normal()
            along += change[axis] * spins[cell, axis]
            length_sq += change[axis] ** 2
        scale = reach if rng.random() < 0.5 or length_sq == 0 else -2 * along / length_sq
        if scale == 0:
            continue

        old_sq, new_sq, gain, loop_ends = 0.0, 0.0, field * scale * change[0], 0
        for axis in range(components):
            change[axis] *= scale
            old_sq += spins[cell, axis] ** 2
            new_sq += (spins[cell, axis] + change[axis]) ** 2
        for link in range(starts[cell], starts[cell + 1]):
            if targets[link] == cell:
                loop_ends += 1
            else:
                for axis in range(components):
                    gain += coupling * change[axis] * spins[targets[link], axis]
        cost = (mass - coupling * loop_ends / 2) * (new_sq - old_sq) - gain
        if quartic < math.inf:
            cost += quartic * ((new_sq - 1) ** 2 - (old_sq - 1) ** 2)
        if cost <= 0 or rng.random() < math.exp(-cost):
            for axis in range(components):
                spins[cell, axis] += change[axis]


@compiled
def sum_over_links(
    starts: NDArray[np.integer], targets: NDArray[np.integer], spins: NDArray[np.number]
) -> tuple[float, int, int]:
    """The sum of the products of linked spins, and how many are positive and negative."""
    total, aligned, opposed = 0.0, 0, 0
    for cell in range(len(spins)):
        for link in range(starts[cell], starts[cell + 1]):
            product = 0.0
            for axis in range(spins.shape[1]):
                product += float(spins[cell, axis]) * float(spins[targets[link], axis])
            total += product
            aligned += product > 0
            opposed += product < 0
    return total, aligned, opposed
