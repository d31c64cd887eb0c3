"""Dunham's recursion in hyperboloid coordinates (D. Dunham, "Hyperbolic symmetry", 1986).

Each cell copies itself round its exposed vertices, depth first. Its exposure, which follows from
how it was made, says which vertices those are and how many copies close each one. This shares
nothing with the growth rules but the numbering of a cell's edges.
"""

import enum
import math
from collections.abc import Iterator

import numpy as np

from ...geometry import (
    Isometry,
    inradius_regular_polygon,
    outradius_regular_polygon,
)
from ..cells import Counting
from ..compiled import compiled, inlined
from ..limits import index_dtype
from ..patch import Pose
from ..sector import Sector
from ..tasks import progress
from ..tiles import TileCells
from .grown import GrownCells


class Exposure(enum.IntEnum):
    CENTRAL = 0  # the one cell of layer 0
    ON_EDGE = 1  # shares an edge with the layer before
    ON_TWO_EDGES = 2  # q = 3 only
    ON_VERTEX = 3  # touches the layer before at a vertex only
    CLOSING = 4  # the same, and is the last cell round that vertex


def _rotation(angle: float) -> np.ndarray:
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]])


def _boost(length: float) -> np.ndarray:
    cosh, sinh = math.cosh(length), math.sinh(length)
    return np.array([[cosh, sinh, 0], [sinh, cosh, 0], [0, 0, 1]])


def _copies(p: int, q: int, exposure: Exposure) -> Iterator[tuple[np.ndarray, Exposure]]:
    """The motion that makes each copy of a cell, and the copy's exposure."""
    to_vertex = _boost(outradius_regular_polygon(p, q))
    round_vertex = to_vertex @ _rotation(2 * math.pi / q) @ np.linalg.inv(to_vertex)
    flip = _boost(2 * inradius_regular_polygon(p, q)) @ _rotation(math.pi - math.pi / p)

    central = exposure == Exposure.CENTRAL
    first = 0 if central else 1 if exposure >= Exposure.ON_VERTEX else 2
    stop = p if central else p - 2 if exposure == Exposure.ON_TWO_EDGES else p - 1
    # With q = 3 the cell before this one has already covered the first open edge.
    for edge in range(first + (q == 3 and not central), stop):
        shared = edge == stop - 1 and not central  # the edge ends where the next cell begins
        motion = _rotation((2 * edge + 1) * math.pi / p) @ flip
        yield motion, Exposure.ON_TWO_EDGES if shared and q == 3 else Exposure.ON_EDGE
        # With p = 3 the next cell may be a mere tip, and so the one after it is there as well.
        more = q - 3 - shared - (p == 3 and exposure == Exposure.CLOSING)
        for remaining in reversed(range(more)):
            motion = motion @ round_vertex
            yield motion, Exposure.ON_VERTEX if remaining else Exposure.CLOSING


def _first_layer(p: int, q: int, about_vertex: bool) -> list[tuple[np.ndarray, Exposure]]:
    if not about_vertex:
        return [(np.eye(3), Exposure.CENTRAL)]
    to_origin = _rotation(math.pi + math.pi / q) @ _boost(-outradius_regular_polygon(p, q))
    return [(_rotation(2 * math.pi * k / q) @ to_origin, Exposure.ON_VERTEX) for k in range(q)]


def replicate(p: int, q: int, n: int, about_vertex: bool) -> Iterator[tuple[np.ndarray, int]]:
    """The Lorentz matrix and the layer of every cell, depth first."""
    copies = {exposure: list(_copies(p, q, exposure)) for exposure in Exposure}

    def visit(matrix: np.ndarray, exposure: Exposure, layer: int) -> Iterator:
        yield matrix, layer
        if layer + 1 < n:
            for motion, copy_exposure in copies[exposure]:
                yield from visit(matrix @ motion, copy_exposure, layer + 1)

    for matrix, exposure in _first_layer(p, q, about_vertex):
        yield from visit(matrix, exposure, 0)


def _run_readable(
    p: int,
    q: int,
    n: int,
    about_vertex: bool,
    shift: np.ndarray,
    turn: np.ndarray,
    layers: np.ndarray,
) -> None:
    with progress(len(layers), "Growing cells") as bar:
        for cell, (m, layer) in enumerate(replicate(p, q, n, about_vertex)):
            shift[cell], turn[cell] = _frame_of(m)
            layers[cell] = layer
            bar.update()


def _run_compiled(
    p: int,
    q: int,
    n: int,
    about_vertex: bool,
    shift: np.ndarray,
    turn: np.ndarray,
    layers: np.ndarray,
) -> None:
    # The first layer is listed last, as the copies of a cell that stands above it.
    lists = [*(list(_copies(p, q, e)) for e in Exposure), _first_layer(p, q, about_vertex)]
    starts = np.cumsum([0, *map(len, lists)])
    motions = np.array([motion for copies in lists for motion, _ in copies])
    exposures = np.array([exposure for copies in lists for _, exposure in copies])
    matrices, pending = np.tile(np.eye(3), (n + 1, 1, 1)), np.tile(starts[-2:], (n + 1, 1))
    run, cell, layer = _replicate.choose(20 * len(layers)), 0, 0
    with progress(len(layers), "Growing cells") as bar:
        while cell < len(layers):
            stop = min(cell + 2**20, len(layers))
            outputs = (shift[cell:stop], turn[cell:stop], layers[cell:stop])
            layer = run(motions, exposures, starts, matrices, pending, layer, *outputs)
            bar.update(stop - cell)
            cell = stop


@inlined
def _frame_of(m: np.ndarray) -> tuple[complex, complex]:
    scale = 1 / (1 + m[0, 0])
    return complex(m[1, 0], m[2, 0]) * scale, complex(m[1, 1] + m[2, 2], m[2, 1] - m[1, 2]) * scale


@compiled
def _replicate(
    motions: np.ndarray,
    exposures: np.ndarray,
    starts: np.ndarray,
    matrices: np.ndarray,
    pending: np.ndarray,
    layer: int,
    shift: np.ndarray,
    turn: np.ndarray,
    layers: np.ndarray,
) -> int:
    """`replicate` with its stack in arrays.

    Invariant: `pending[l]` is the range of copies that `matrices[l]` has yet to make in layer l.
    """
    for cell in range(len(layers)):
        while pending[layer, 0] == pending[layer, 1]:
            layer -= 1
        copy = pending[layer, 0]
        pending[layer, 0] += 1
        for row in range(3):
            for column in range(3):
                total = 0.0
                for k in range(3):
                    total += matrices[layer, row, k] * motions[copy, k, column]
                matrices[layer + 1, row, column] = total
        shift[cell], turn[cell] = _frame_of(matrices[layer + 1])
        layers[cell] = layer
        if layer + 2 < len(matrices):
            layer += 1
            pending[layer, 0] = starts[exposures[copy]]
            pending[layer, 1] = starts[exposures[copy] + 1]
    return layer


class DunhamCells(GrownCells):
    """Dunham's cells, order and coordinates.

    A depth-first walk meets the cells of each ring in cyclic order, so counting them gives each
    its exact place in the ring, and with that its neighbours.
    """

    def __init__(self, sector: Sector, fast: bool) -> None:
        shapes, count = sector.census.rule.shapes, sector.rows
        frames = Isometry(np.empty(count, dtype=complex), np.empty(count, dtype=complex))
        layers = np.empty(count, dtype=np.uint8)
        p, q = map(int, shapes.symbol)
        run = _run_compiled if fast else _run_readable
        run(p, q, sector.layers, sector.census.rule.roots > 1, frames.shift, frames.turn, layers)
        self._id_at = np.argsort(layers, kind="stable").astype(index_dtype(count))
        self._index = np.empty_like(self._id_at)
        self._index[self._id_at] = np.arange(count, dtype=self._id_at.dtype)
        super().__init__(sector)
        self._built_frames = frames

    def _split(self, ids: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._index[ids], np.zeros_like(ids)

    def links(self, ids: np.ndarray) -> np.ndarray:
        links = self._table[self._index[ids]]
        return np.where(links < 0, links, self._id_at[links])

    def neighbors(self, cell: int) -> list[int]:
        return TileCells.neighbors(self, cell)

    def table(self) -> np.ndarray:
        self._require(16 * self.sides, "The neighbour table")
        return self.links(self.ids())

    def counts(self, counting: Counting) -> np.ndarray:
        return super().counts(counting)[self._index]

    def placed_frames(self, ids: np.ndarray, pose: Pose) -> Isometry:
        if pose.anchor != 0:
            return super().placed_frames(ids, pose)
        return self._moved(self._stored_frames()[ids], pose)
