"""Filling the neighbour table of a sector, at nearly the speed of copying memory.

The descendants of any two cells in one state have the same rows but for three numbers: where
their parents, they themselves and their children begin. So their rows are worked out once, as a
block, and stamped out with those numbers added.
"""

import functools
from typing import NamedTuple

import numpy as np

from .census import Census
from .compiled import compiled_in_place, inlined
from .rule import INWARD, OUTWARD, SIDEWAYS, RuleTables
from .sector import Sector
from .tasks import progress

# The blocks of all states together should stay in the processor's cache.
_MOST_BLOCK_ENTRIES = 2**15
_ABSENT = 3


class _Blocks(NamedTuple):
    """Cells `starts[s]` to `starts[s + 1]` descend from state s; each has a row of entries."""

    starts: np.ndarray
    states: np.ndarray
    kinds: np.ndarray
    offsets: np.ndarray
    advances: np.ndarray  # [s]: how far a block moves the three numbers on


@functools.lru_cache(maxsize=64)
def _block_depth(census: Census) -> int:
    depth, sides = 0, census.rule.shapes.sides
    while census.below(depth + 2)[-1].sum() * sides <= _MOST_BLOCK_ENTRIES:
        depth += 1
    return depth


@functools.lru_cache(maxsize=256)
def _blocks(census: Census, depth: int, last_layer: bool) -> _Blocks:
    rule, tables = census.rule, census.rule.tables
    families = [[state] for state in range(len(rule.children))]
    for _ in range(depth):
        families = [[child for s in family for child in rule.children[s]] for family in families]
    sizes = [len(family) for family in families]
    starts, states = np.cumsum([0, *sizes]), np.concatenate(families).astype(np.intp)
    steps = np.stack(
        [tables.parent_step[states], np.ones_like(states), rule.child_count[states]], 1
    )
    passed = np.cumsum(np.pad(steps, ((1, 0), (0, 0))), axis=0)
    cursors = passed[:-1] - np.repeat(passed[starts[:-1]], sizes, axis=0)
    cursors[:, INWARD] += steps[:, INWARD]  # a cell's own step leads to its parent
    kinds = tables.link_kind[states].astype(np.int8)
    offsets = np.take_along_axis(cursors, kinds, axis=1) + tables.link_offset[states]
    if last_layer:
        offsets[kinds == OUTWARD], kinds[kinds == OUTWARD] = -1, _ABSENT
    states = states.astype(np.min_scalar_type(len(rule.children)))
    advances = np.diff(passed[starts], axis=0)
    return _Blocks(starts, states, kinds.ravel(), offsets.ravel().astype(np.int32), advances)


def build_table(sector: Sector, dtype: type[np.signedinteger]) -> tuple[np.ndarray, np.ndarray]:
    """The neighbour table, holding ids of the whole lattice, and the state of each row."""
    census, rule, starts = sector.census, sector.census.rule, sector.starts
    table = np.empty((sector.rows, rule.shapes.sides), dtype=dtype)
    states = np.empty(sector.rows, dtype=np.min_scalar_type(len(rule.children)))
    states[: starts[1]] = 0
    if sector.layers > 1:
        states[starts[1] : starts[2]] = (rule.children[0] * sector.size(0))[: sector.size(1)]
    stamp, entries = _stamp.choose(table.size), table.ravel()

    def run(layer: int, blocks: _Blocks, ancestors: slice, position: int) -> None:
        place = census.place(layer, position)
        parent = (
            starts[max(layer - 1, 0)] + place.parent - int(rule.tables.parent_step[place.state])
        )
        row, child = starts[layer] + position, starts[layer + 1] + place.first_child
        stamp(blocks, states[ancestors], entries, states, parent, row, child)

    with progress(sector.rows, "Growing cells") as bar:
        deepest = _block_depth(census)
        for layer in range(sector.layers):
            # Blocks never start from a central cell, whose descendants fill every sector.
            depth = min(max(deepest, 1), max(layer - 1, 0))
            blocks = _blocks(census, depth, layer == sector.layers - 1)
            sector.hand_down(layer - depth, layer, functools.partial(run, layer, blocks), bar)
    close = _close_seams.choose(table.size)
    close(rule.tables, table, states, np.array(starts), sector.shared, sector.copies)
    return table, states


@compiled_in_place
def _stamp(
    blocks: _Blocks,
    ancestors: np.ndarray,
    entries: np.ndarray,
    states: np.ndarray,
    parent: int,
    row: int,
    child: int,
) -> None:
    """Invariant: `row` is next, `child` is its first child, `parent` that of the row before."""
    sides = len(entries) // len(states)
    for ancestor in range(len(ancestors)):
        state = ancestors[ancestor]
        first, stop = int(blocks.starts[state]), int(blocks.starts[int(state) + 1])
        _copy(blocks.states[first:stop], states[row:])
        kinds = blocks.kinds[first * sides : stop * sides]
        _add_bases(
            kinds, blocks.offsets[first * sides :], entries[row * sides :], parent, row, child
        )
        parent += int(blocks.advances[state, INWARD])
        row += int(blocks.advances[state, SIDEWAYS])
        child += int(blocks.advances[state, OUTWARD])


@inlined
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for at in range(len(source)):
        target[at] = source[at]


@inlined
def _add_bases(
    kinds: np.ndarray, offsets: np.ndarray, entries: np.ndarray, parent: int, row: int, child: int
) -> None:
    """Free of branches, and counted from zero, so that the compiler vectorises it."""
    for at in range(len(kinds)):
        kind = int(kinds[at])
        base = parent * (kind == INWARD) + row * (kind == SIDEWAYS) + child * (kind == OUTWARD)
        entries[at] = base + int(offsets[at])


@compiled_in_place
def _close_seams(
    rule: RuleTables,
    table: np.ndarray,
    states: np.ndarray,
    starts: np.ndarray,
    shared: int,
    copies: int,
) -> None:
    """Links of the first and last rows of a layer may run over its ends, into the next sector."""
    layers = len(starts) - 2
    for layer in range(layers):
        first, last = int(starts[layer]), int(starts[layer + 1]) - 1
        for row in range(first, last + 1, max(last - first, 1)):
            for edge in range(table.shape[1]):
                at = layer + int(rule.link_kind[states[row], edge]) - 1
                if shared <= at < layers:
                    position, size = int(table[row, edge]) - starts[at], starts[at + 1] - starts[at]
                    turns = position // size % copies
                    table[row, edge] = (
                        starts[at] + position % size + turns * (starts[layers] - shared)
                    )
