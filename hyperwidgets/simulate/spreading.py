"""The compiled loops of the contact process.

Each takes either a finite `ground` or a lazily grown `tree`, and None for the other; numba drops
the branches of the absent one. All progress is kept in arrays, so a loop can hand control back,
for an interrupt or for a larger tree, and go on exactly where it was.
"""

import math
from typing import NamedTuple

import numpy as np

from hyperwidgets.engine.compiled import compiled_in_place, inlined
from hyperwidgets.engine.tree import FIRST_CHILD, FULL, PARENT, STATE, TreeArrays, neighbor

# Why a loop returned.
REACHED, CAPPED, PAUSED, NO_ROOM = range(4)
# Entries of `Cluster.counts`. MEASURED counts the tree's nodes whose radius is known.
ACTIVE, TOUCHED, UPDATES, MEASURED = range(4)
# Entries of `Cluster.clock`. HELD is the random number of an update that found no room, or -1.
TIME, HELD = range(2)
# Entries of `Tally.counts`. SAMPLE is the next time to record, or -1 between runs.
RUNS, TOUCHED_RUNS, CAPPED_RUNS, SAMPLE, FIRST_CAPPED_SAMPLE = range(5)
# Rows of `Tally.sums`: sums over runs of the size N and of R, the cluster's sum of squared radii.
ALIVE, N, NN, R, RR, NR = range(6)

# Sums of 1 / N that should land on a whole time miss it by rounding.
_SLACK = 1e-9
# Runs share a tree while it is small enough to stay in the processor's cache.
_SHARED_NODES = 2**13


class Ground(NamedTuple):
    starts: np.ndarray
    targets: np.ndarray
    boundary: np.ndarray
    radii: np.ndarray


class Bearings(NamedTuple):
    """Where the centre of the root lies in each node's frame, and log(1 - |that point|^2)."""

    root: np.ndarray
    log_gap: np.ndarray


class Cluster(NamedTuple):
    """`cells[:counts[ACTIVE]]` are exactly the cells that `infected` flags, in no order."""

    cells: np.ndarray
    infected: np.ndarray
    counts: np.ndarray
    clock: np.ndarray


class Rules(NamedTuple):
    infection: float
    max_active: int
    max_visited: int


class Tally(NamedTuple):
    times: np.ndarray
    run: np.ndarray  # N and R of the run under way, added to `sums` only once it is over
    sums: np.ndarray
    counts: np.ndarray


@inlined
def _spread(
    ground: Ground | None,
    tree: TreeArrays | None,
    bearings: Bearings,
    cluster: Cluster,
    rules: Rules,
    pause_at: int,
    rng: np.random.Generator,
    until: float,
) -> int:
    """Make the updates that end by the time `until`, while the count of updates allows."""
    cells, infected, counts, clock = cluster
    active, updates = int(counts[ACTIVE]), int(counts[UPDATES])
    time, held = float(clock[TIME]), float(clock[HELD])
    outcome = REACHED
    while active > 0 and time + 1 / active <= until + _SLACK:
        if active > rules.max_active or updates >= pause_at:
            outcome = CAPPED if active > rules.max_active else PAUSED
            break
        draw = rng.random() if held < 0 else held
        # One number decides all: its leading digits the cell, the rest the event and the edge.
        slot = int(draw * active)
        chance, cell, duration = draw * active - slot, int(cells[slot]), 1 / active
        if chance < rules.infection:
            target = cell
            if ground is not None:
                degree = int(ground.starts[cell + 1] - ground.starts[cell])
                if degree > 0:
                    link = int(ground.starts[cell]) + int(chance / rules.infection * degree)
                    target = int(ground.targets[link])
                    counts[TOUCHED] |= ground.boundary[target]
            if tree is not None:
                edge = int(chance / rules.infection * tree.links.shape[1])
                target = int(tree.links[cell, edge])
                if target < 0:
                    if tree.size[0] > rules.max_visited and held < 0:
                        outcome = CAPPED
                        break
                    target = neighbor(tree, cell, edge)
                    if target == FULL:
                        outcome, held = NO_ROOM, draw
                        break
            if not infected[target]:
                infected[target], cells[active] = True, target
                active += 1
        else:
            active -= 1
            infected[cell], cells[slot] = False, cells[active]
        time, held = time + duration, -1.0
        updates += 1
    counts[ACTIVE], counts[UPDATES], clock[TIME], clock[HELD] = active, updates, time, held
    return outcome


@inlined
def _take_bearings(tree: TreeArrays, bearings: Bearings, first: int) -> None:
    """From node `first` on. A parent comes before its children, so each costs one step."""
    nodes, child_start = tree.nodes, tree.rule.child_start
    for node in range(first, int(tree.size[0])):
        parent = nodes[PARENT, node]
        entry = child_start[nodes[STATE, parent]] + node - nodes[FIRST_CHILD, parent]
        shift, root = tree.child_shift[entry], bearings.root[parent]
        below = 1 - shift.conjugate() * root
        shrink = 1 / (below.real**2 + below.imag**2)
        bearings.root[node] = (root - shift) * (below * tree.child_turn[entry]).conjugate() * shrink
        gap = 1 - shift.real**2 - shift.imag**2
        bearings.log_gap[node] = bearings.log_gap[parent] + math.log(gap * shrink)


@inlined
def _sum_radii_sq(
    ground: Ground | None, tree: TreeArrays | None, bearings: Bearings, cluster: Cluster
) -> float:
    total = 0.0
    if ground is not None:
        for cell in cluster.cells[: cluster.counts[ACTIVE]]:
            total += ground.radii[cell] ** 2
    if tree is not None:
        _take_bearings(tree, bearings, int(cluster.counts[MEASURED]))
        cluster.counts[MEASURED] = tree.size[0]
        for cell in cluster.cells[: cluster.counts[ACTIVE]]:
            total += (2 * math.log1p(abs(bearings.root[cell])) - bearings.log_gap[cell]) ** 2
    return total


@inlined
def _begin_run(
    ground: Ground | None, tree: TreeArrays | None, cluster: Cluster, start: int, first: bool
) -> None:
    cells, infected, counts, clock = cluster
    for cell in cells[: counts[ACTIVE]]:
        infected[cell] = False
    cells[0], infected[start], counts[ACTIVE], clock[TIME] = start, True, 1, 0.0
    if ground is not None:
        counts[TOUCHED] = ground.boundary[start]
    if tree is not None:  # noqa: SIM102 (numba drops only a bare test for None)
        if first or tree.size[0] > _SHARED_NODES:
            tree.size[0], tree.nodes[FIRST_CHILD, 0], counts[MEASURED] = 1, -1, 1
            for edge in range(tree.links.shape[1]):
                tree.links[0, edge] = -1


@inlined
def _end_run(tally: Tally, recorded: int, capped: bool) -> None:
    """A capped run keeps its last state for the times it never reached."""
    sums = tally.sums
    for sample in range(len(tally.times) if capped else recorded):
        last = min(sample, recorded - 1)
        size, radii_sq = tally.run[0, last], tally.run[1, last]
        sums[ALIVE, sample] += size > 0
        sums[N, sample] += size
        sums[NN, sample] += size * size
        sums[R, sample] += radii_sq
        sums[RR, sample] += radii_sq * radii_sq
        sums[NR, sample] += size * radii_sq
    if capped:
        tally.counts[CAPPED_RUNS] += 1
        tally.counts[FIRST_CAPPED_SAMPLE] = min(tally.counts[FIRST_CAPPED_SAMPLE], recorded - 1)
    tally.counts[RUNS] += 1


@compiled_in_place
def tally_runs(
    ground: Ground | None,
    tree: TreeArrays | None,
    bearings: Bearings,
    cluster: Cluster,
    rules: Rules,
    pause_at: int,
    rng: np.random.Generator,
    tally: Tally,
    start: int,
    runs: int,
) -> int:
    """Follow runs from the cell `start` until `runs` of them are in the tally."""
    counts = tally.counts
    while counts[RUNS] < runs:
        if counts[SAMPLE] < 0:
            _begin_run(ground, tree, cluster, start, counts[RUNS] == 0)
            counts[SAMPLE] = 0
        sample = int(counts[SAMPLE])
        until = float(tally.times[sample])
        outcome = _spread(ground, tree, bearings, cluster, rules, pause_at, rng, until)
        if outcome >= PAUSED:
            return outcome
        tally.run[0, sample] = cluster.counts[ACTIVE]
        tally.run[1, sample] = _sum_radii_sq(ground, tree, bearings, cluster)
        counts[SAMPLE] += 1
        if outcome == CAPPED or cluster.counts[ACTIVE] == 0 or sample + 1 == len(tally.times):
            _end_run(tally, sample + 1, outcome == CAPPED)
            counts[TOUCHED_RUNS] += cluster.counts[TOUCHED]
            counts[SAMPLE] = -1
    return REACHED


spread = compiled_in_place(_spread)
sum_radii_sq = compiled_in_place(_sum_radii_sq)
