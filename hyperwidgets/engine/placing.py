"""From frames to coordinates, for whole arrays of cells."""

import functools

import numpy as np

from ..geometry import Isometry
from .compiled import compiled, compiled_in_place, inlined
from .shapes import Shapes
from .tasks import run_tasks, spans

_POINTS_A_TASK = 2**18
# Below this many points NumPy is quick enough not to need the compiled loop.
_FEW_POINTS = 2**16


@inlined
def _abs_sq(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@inlined
def _one_over_one_plus(z: complex) -> complex:
    """With one real division; numba would widen the reals here to complex numbers."""
    x = 1 + z.real
    shrink = 1 / (x * x + z.imag * z.imag)
    return complex(x * shrink, -z.imag * shrink)


@inlined
def compose(
    shift: complex, turn: complex, step_shift: complex, step_turn: complex
) -> tuple[complex, complex]:
    """`Isometry.__matmul__` for compiled loops."""
    turned = turn * step_shift
    bent = shift.conjugate() * turned
    scale = _one_over_one_plus(bent)
    return (turned + shift) * scale, turn * step_turn * complex(1 + bent.real, -bent.imag) * scale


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


@compiled_in_place
def _place(
    shift: np.ndarray, turn: np.ndarray, outlines: np.ndarray, shapes: np.ndarray, out: np.ndarray
) -> None:
    for cell in range(len(shapes)):
        # The frame as center + stretch * z / (1 + bend * z), whose factors serve every point.
        center = shift[cell]
        bend, stretch = center.conjugate() * turn[cell], (1 - _abs_sq(center)) * turn[cell]
        outline, row = outlines[shapes[cell]], out[cell]
        for point in range(len(row)):
            z = outline[point]
            row[point] = center + stretch * z * _one_over_one_plus(bend * z)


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
