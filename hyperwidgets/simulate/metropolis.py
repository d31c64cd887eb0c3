"""The compiled loops of the spin models.

A sweep takes blocks of rows in order, which keeps it in the processor's cache, and picks cells
within a block at random, since a fixed order is not ergodic where flips cost nothing.
A bond is listed at both its ends, so a loop appears twice in its own row.
"""

import math

import numpy as np
from numpy.typing import NDArray

from hyperwidgets.engine.compiled import compiled, inlined

BLOCK = 1024


@inlined
def _pick(turn: int, cells: int, draw: float) -> int:
    """A random cell from the block that holds the cell `turn`."""
    first = turn - turn % BLOCK
    return first + int(draw * min(BLOCK, cells - first))


@compiled
def update_ising(
    starts: NDArray[np.integer],
    targets: NDArray[np.integer],
    spins: NDArray[np.int8],
    couplings: tuple[float, float],
    first: int,
    stop: int,
    rng: np.random.Generator,
) -> None:
    coupling, field = couplings
    for turn in range(first, stop):
        cell = _pick(turn, len(spins), rng.random())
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
    first: int,
    stop: int,
    rng: np.random.Generator,
) -> None:
    # Both proposals are symmetric. A shift explores the well of the potential; a reflection in a
    # random plane keeps the length, and so crosses the barrier however high it is.
    coupling, field, mass, quartic = couplings
    cells, components = spins.shape
    reach = 1.5 / math.sqrt(components * (1 + abs(mass) + 4 * quartic))
    change = np.empty(components)
    for turn in range(first, stop):
        cell = _pick(turn, cells, rng.random())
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
        # Always draw: a cost of zero may round either way, which must not shift later draws.
        draw = rng.random()
        if cost <= 0 or draw < math.exp(-cost):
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
