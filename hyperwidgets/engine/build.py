"""Filling the arrays of one sector, layer by layer; a whole lattice is the case of one sector.

A census says where any run of a layer finds its parents and children, so the runs are
independent, and threads share them out with the same result for any thread count.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..geometry import Isometry
from .census import Census, Place
from .compiled import compiled
from .placing import compose
from .rule import INWARD, OUTWARD, SIDEWAYS, RuleTables
from .tasks import progress, run_tasks, spans

_CELLS_A_TASK = 2**17


@dataclass(frozen=True)
class Sector:
    """The stored rows of `layers` layers: the central cell, if there is one, then one sector.

    In the whole lattice the copies of the sector follow one another, `stride` ids apart.
    """

    census: Census
    layers: int
    copies: int

    @functools.cached_property
    def shared(self) -> int:
        """Rows that are not copied."""
        return int(self.census.rule.roots == 1)

    @functools.cached_property
    def starts(self) -> list[int]:
        """The first row of each layer, and of the two layers after the last."""
        cells = map(self.census.start, range(1, self.layers + 2))
        return [0, *(self.shared + (count - self.shared) // self.copies for count in cells)]

    @property
    def rows(self) -> int:
        return self.starts[self.layers]

    @property
    def stride(self) -> int:
        return self.rows - self.shared

    def size(self, layer: int) -> int:
        return self.starts[layer + 1] - self.starts[layer] if layer >= 0 else 1

    def sweep(self, layers: int, label: str, run: Callable[[int, int, int, Place], None]) -> None:
        """Call run(layer, start, stop, place of start) over the positions of each layer in turn."""

        def task(layer: int, start: int, stop: int) -> None:
            run(layer, start, stop, self.census.place(layer, start))

        with progress(self.starts[layers], label) as bar:
            for layer in range(layers):
                runs = spans(0, self.size(layer), _CELLS_A_TASK)
                done = functools.partial(bar.update, self.size(layer) / len(runs))
                run_tasks([functools.partial(task, layer, *run) for run in runs], done)


def build_table(sector: Sector, dtype: type[np.signedinteger]) -> tuple[np.ndarray, np.ndarray]:
    """The neighbour table, holding ids of the whole lattice, and the state of each row."""
    rule = sector.census.rule
    table = np.empty((sector.rows, rule.shapes.sides), dtype=dtype)
    states = np.zeros(sector.rows, dtype=np.min_scalar_type(len(rule.shape)))
    fill, hand_down = _fill_rows.choose(table.size), _hand_down_states.choose(table.size)
    starts = sector.starts

    def run(layer: int, start: int, stop: int, place: Place) -> None:
        own = states[starts[layer] + start : starts[layer] + stop]
        last = layer == sector.layers - 1
        if not last:
            children = states[starts[layer + 1] + place.first_child : starts[layer + 2]]
            hand_down(rule.tables, own, children)
        # For the layer before, this one and the next: first id, size, and ids between copies.
        around = [
            (starts[max(at, 0)], sector.size(at), sector.stride * (at >= sector.shared))
            for at in (layer - 1, layer, layer + 1)
        ]
        rows = table[starts[layer] + start : starts[layer] + stop]
        cursors = (place.parent, start, place.first_child)
        fill(rule.tables, own, rows, cursors, np.array(around), sector.copies, last)

    sector.sweep(sector.layers, "Growing cells", run)
    return table, states


@compiled
def _hand_down_states(rule: RuleTables, states: np.ndarray, children: np.ndarray) -> None:
    child = 0
    for cell in range(len(states)):
        state = int(states[cell])
        first = int(rule.child_start[state])
        # The central cell has children in every sector, and only the first sector is stored.
        count = min(int(rule.child_start[state + 1]) - first, len(children) - child)
        for sibling in range(count):
            children[child + sibling] = rule.child_state[first + sibling]
        child += count


@compiled
def _fill_rows(
    rule: RuleTables,
    states: np.ndarray,
    rows: np.ndarray,
    cursors: tuple[int, int, int],
    around: np.ndarray,
    copies: int,
    last: bool,
) -> None:
    """Invariant: the cursors are the positions of the cell's parent, itself and its first child."""
    parent, position, child = cursors
    for cell in range(len(states)):
        state = int(states[cell])
        if cell:
            parent += int(rule.parent_step[state])
        for edge in range(rows.shape[1]):
            kind = rule.link_kind[state, edge]
            cursor = parent if kind == INWARD else position if kind == SIDEWAYS else child
            turns, target = 0, cursor + int(rule.link_offset[state, edge])
            if not 0 <= target < around[kind, 1]:
                turns, target = divmod(target, around[kind, 1])
                turns %= copies
            absent = last and kind == OUTWARD
            rows[cell, edge] = -1 if absent else around[kind, 0] + target + turns * around[kind, 2]
        position += 1
        child += int(rule.child_start[state + 1] - rule.child_start[state])


def build_frames(sector: Sector, states: np.ndarray) -> Isometry:
    """The frame of each stored row, with the lattice as it was built."""
    rule = sector.census.rule
    roots = Isometry.rotation(2 * np.pi / rule.roots * np.arange(sector.size(0))) @ rule.home
    steps = rule.child_frames
    shift, turn = _inherit(
        sector, states, _hand_down_frames, (roots.shift, roots.turn), (steps.shift, steps.turn)
    )
    return Isometry(shift, turn)


def build_other_counts(sector: Sector, states: np.ndarray) -> np.ndarray:
    """Rings for a lattice grown by edge steps, and edge steps for one grown by rings."""
    roots = np.zeros(sector.size(0), dtype=np.int32)
    return _inherit(sector, states, _hand_down_counts, (roots,), (sector.census.rule.child_gain,))[
        0
    ]


def _inherit(
    sector: Sector, states: np.ndarray, loop: Any, roots: tuple, steps: tuple
) -> list[np.ndarray]:
    """Arrays in which each child's entry follows from its parent's and its step."""
    arrays = [np.empty(sector.rows, dtype=root.dtype) for root in roots]
    for array, root in zip(arrays, roots, strict=True):
        array[: len(root)] = root
    hand_down = loop.choose(4 * sector.rows)
    starts, child_start = sector.starts, sector.census.rule.tables.child_start

    def run(layer: int, start: int, stop: int, place: Place) -> None:
        parents = slice(starts[layer] + start, starts[layer] + stop)
        children = slice(starts[layer + 1] + place.first_child, starts[layer + 2])
        own, theirs = (tuple(array[part] for array in arrays) for part in (parents, children))
        hand_down(child_start, states[parents], steps, own, theirs)

    sector.sweep(sector.layers - 1, "Placing cells", run)
    return arrays


@compiled
def _hand_down_frames(
    child_start: np.ndarray, states: np.ndarray, steps: tuple, parents: tuple, children: tuple
) -> None:
    (step_shift, step_turn), (shift, turn), (child_shift, child_turn) = steps, parents, children
    child = 0
    for cell in range(len(states)):
        first = int(child_start[states[cell]])
        count = min(int(child_start[int(states[cell]) + 1]) - first, len(child_shift) - child)
        for entry in range(first, first + count):
            child_shift[child], child_turn[child] = compose(
                shift[cell], turn[cell], step_shift[entry], step_turn[entry]
            )
            child += 1


@compiled
def _hand_down_counts(
    child_start: np.ndarray, states: np.ndarray, steps: tuple, parents: tuple, children: tuple
) -> None:
    gains, counts, child_counts = steps[0], parents[0], children[0]
    child = 0
    for cell in range(len(states)):
        first = int(child_start[states[cell]])
        count = min(int(child_start[int(states[cell]) + 1]) - first, len(child_counts) - child)
        for entry in range(first, first + count):
            child_counts[child] = counts[cell] + gains[entry]
            child += 1
