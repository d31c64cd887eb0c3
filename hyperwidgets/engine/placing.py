"""From frames to coordinates, for whole arrays of cells."""

import functools

import numpy as np

from ..geometry import Isometry
from .compiled import compiled, inlined
from .shapes import Shapes
from .tasks import run_tasks, spans

_POINTS_A_TASK = 2**18
# Below this many points NumPy is quick enough not to need the compiled loop.
_FEW_POINTS = 2**17


@inlined
def compose(
    shift: complex, turn: complex, step_shift: complex, step_turn: complex
) -> tuple[complex, complex]:
    """`Isometry.__matmul__` for compiled loops, with one real division."""
    turned = turn * step_shift
    scale = (1 + shift.conjugate() * turned).conjugate()
    reciprocal = scale * (1 / (scale.real * scale.real + scale.imag * scale.imag))
    return (turned + shift) * reciprocal, turn * step_turn * scale * reciprocal


def place(frames: Isometry, outlines: np.ndarray, shapes: np.ndarray) -> np.ndarray:
    """(N, k): the points `outlines[shapes[i]]` moved by `frames[i]`."""
    points = np.empty((len(shapes), outlines.shape[1]), dtype=complex)
    if points.size < _FEW_POINTS:
        points[:] = frames[:, None](outlines[shapes])
        return points
    loop = _place.choose(4 * points.size)
    outlines = np.ascontiguousarray(outlines)
    run_tasks(
        [
            functools.partial(
                loop, frames.shift[a:b], frames.turn[a:b], outlines, shapes[a:b], points[a:b]
            )
            for a, b in spans(0, len(shapes), 1 + _POINTS_A_TASK // outlines.shape[1])
        ]
    )
    return points


@compiled
def _place(
    shift: np.ndarray, turn: np.ndarray, outlines: np.ndarray, shapes: np.ndarray, out: np.ndarray
) -> None:
    for cell in range(len(shapes)):
        for point in range(out.shape[1]):
            out[cell, point], _ = compose(
                shift[cell], turn[cell], outlines[shapes[cell], point], 1j
            )


def spread_frames(
    shapes: Shapes, table: np.ndarray, shape_of: np.ndarray, start: int, frame: Isometry
) -> Isometry:
    """The frame of every row, by a breadth-first walk from `start`.

    Each step leads away from the start, so the cells near it are accurate wherever it is.
    """
    shift, turn = np.zeros(len(table), dtype=complex), np.zeros(len(table), dtype=complex)
    shift[start], turn[start] = frame.shift, frame.turn
    queue = np.empty(len(table), dtype=table.dtype)
    queue[0] = start
    spread = _spread.choose(3 * table.size)
    head, tail = 0, 1
    while head < tail:
        head, tail = spread(
            table, shape_of, shapes.normals, shapes.reach, shift, turn, queue, head, tail
        )
    return Isometry(shift, turn)


@compiled
def _spread(
    table: np.ndarray,
    shape_of: np.ndarray,
    normals: np.ndarray,
    reach: float,
    shift: np.ndarray,
    turn: np.ndarray,
    queue: np.ndarray,
    head: int,
    tail: int,
) -> tuple[int, int]:
    """A turn of zero marks a cell not yet reached. It returns now and then, for interrupts."""
    stop = head + 2**20
    while head < min(tail, stop):
        cell = queue[head]
        head += 1
        for edge in range(table.shape[1]):
            other = table[cell, edge]
            if other < 0 or turn[other] != 0:
                continue
            for back in range(table.shape[1]):
                if table[other, back] == cell:
                    normal = normals[shape_of[cell], edge]
                    twist = -normal * normals[shape_of[other], back].conjugate()
                    shift[other], turn[other] = compose(
                        shift[cell], turn[cell], reach * normal, twist
                    )
                    queue[tail] = other
                    tail += 1
                    break
    return head, tail
