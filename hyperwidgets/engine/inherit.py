"""Frames and counts of a sector's rows, each of which follows from its parent's."""

import functools

import numpy as np

from ..geometry import Isometry
from .compiled import CompiledLoop, compiled
from .placing import compose
from .sector import Sector
from .tasks import progress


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
    sector: Sector, states: np.ndarray, loop: CompiledLoop, roots: tuple, steps: tuple
) -> list[np.ndarray]:
    """Arrays in which each child's entry follows from its parent's and its step."""
    arrays = [np.empty(sector.rows, dtype=root.dtype) for root in roots]
    for array, root in zip(arrays, roots, strict=True):
        array[: len(root)] = root
    hand_down = loop.choose(4 * sector.rows)
    starts, child_start = sector.starts, sector.census.rule.tables.child_start

    def run(layer: int, parents: slice, position: int) -> None:
        # The end of the layer stops a central cell at the children of the one sector stored.
        children = slice(starts[layer] + position, starts[layer + 1])
        own, theirs = (tuple(array[part] for array in arrays) for part in (parents, children))
        hand_down(child_start, states[parents], steps, own, theirs)

    with progress(sector.rows, "Placing cells") as bar:
        for layer in range(1, sector.layers):
            sector.hand_down(layer - 1, layer, functools.partial(run, layer), bar)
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
