"""Which corners are one vertex, and which sides one edge, from a neighbour table alone.

Edge k of a cell runs from its vertex k to k + 1. The neighbour runs along the same edge, its
edge `back`, the other way, so vertex k of the cell is vertex back + 1 of the neighbour.
"""

import numpy as np

from .compiled import compiled
from .limits import index_dtype, require_memory
from .tasks import spans

_ROWS_A_CALL = 2**19


@compiled
def _find_back_edges(table: np.ndarray, back: np.ndarray, start: int, stop: int) -> None:
    sides = table.shape[1]
    for row in range(start, stop):
        for edge in range(sides):
            back[row, edge] = -1
            other = table[row, edge]
            if other >= 0:
                for other_edge in range(sides):
                    if table[other, other_edge] == row:
                        back[row, edge] = other_edge


def find_back_edges(table: np.ndarray) -> np.ndarray:
    """The neighbour's number for each edge, or -1, where two cells share one edge at most."""
    dtype = np.min_scalar_type(-table.shape[1] - 1)
    back = np.empty(table.shape, dtype=np.promote_types(dtype, np.int16))
    find = _find_back_edges.choose(table.size * table.shape[1] / 4)
    for start, stop in spans(0, len(table), _ROWS_A_CALL):
        find(table, back, start, stop)
    return back


@compiled
def _label_corners(
    table: np.ndarray, back: np.ndarray, faces: np.ndarray, start: int, stop: int, label: int
) -> int:
    sides = table.shape[1]
    for row in range(start, stop):
        for corner in range(sides):
            if faces[row, corner] >= 0:
                continue
            faces[row, corner] = label
            # Round the vertex one way, and then, if it is not closed, the other.
            for way in range(2):
                cell, vertex = row, corner
                while True:
                    edge = vertex - way if vertex >= way else sides - 1
                    if back[cell, edge] < 0:
                        break
                    vertex = int(back[cell, edge]) + 1 - way
                    if vertex == sides:
                        vertex = 0
                    cell = int(table[cell, edge])
                    if faces[cell, vertex] >= 0:
                        break
                    faces[cell, vertex] = label
            label += 1
    return label


def label_corners(table: np.ndarray, back: np.ndarray | None = None) -> np.ndarray:
    """Give corners that links join one number, counted in order of first appearance."""
    require_memory(10 * table.size, f"The mesh of {len(table):,} cells", "Use fewer layers.")
    back = find_back_edges(table) if back is None else back
    faces = np.full(table.shape, -1, dtype=index_dtype(table.size))
    label_some, label = _label_corners.choose(3 * table.size), 0
    for start, stop in spans(0, len(table), _ROWS_A_CALL):
        label = label_some(table, back, faces, start, stop, label)
    return faces


def in_order_of_appearance(labels: np.ndarray) -> np.ndarray:
    """The same grouping, renumbered from 0 in order of first appearance."""
    _, first, groups = np.unique(labels, return_index=True, return_inverse=True)
    numbers = np.empty(len(first), dtype=index_dtype(labels.size))
    numbers[np.argsort(first)] = np.arange(len(first))
    return numbers[groups].reshape(labels.shape)


def first_corners(faces: np.ndarray) -> np.ndarray:
    """For each vertex, the flat index of the first corner that has it."""
    highest = np.maximum.accumulate(faces.ravel())
    rises = np.ones(len(highest), dtype=bool)
    np.not_equal(highest[1:], highest[:-1], out=rises[1:])
    return np.flatnonzero(rises)


def weld(vertices: np.ndarray, faces: np.ndarray) -> None:
    """Give every corner, in place, the coordinates of the first corner of its vertex."""
    points = np.empty(int(faces.max(initial=-1)) + 1, dtype=complex)
    weld_some, seen = _weld.choose(faces.size), 0
    for start, stop in spans(0, len(faces), _ROWS_A_CALL):
        seen = weld_some(vertices[start:stop].ravel(), faces[start:stop].ravel(), points, seen)


@compiled
def _weld(corners: np.ndarray, labels: np.ndarray, points: np.ndarray, seen: int) -> int:
    for corner in range(len(corners)):
        if labels[corner] == seen:
            points[seen] = corners[corner]
            seen += 1
        corners[corner] = points[labels[corner]]
    return seen
