"""One step of exact growth, on a strip of consecutive cells of a layer.

Every outward edge gets a child. What happens at the open vertex between two outward edges
depends on how many cells are still missing round it:

       1 missing          2 missing          more, edge steps      more, vertex rings
     _____________      ______ ______        _____     _____       _____ _ _ _____
    |   shared    |    |      |      |      |     \\   /     |     |     \\ | /     |
    |______.______|    |______.______|      |______\\./______|     |______\\./______|

A cell's edges are numbered anticlockwise: to its first parent, to the cell before it, outwards,
to the cell after it, to its second parent, leaving out those that it lacks. So edge 0 always
leads to an earlier cell.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from .shapes import Shapes


class CellType(NamedTuple):
    """All that growth needs to know of a cell, with nothing that depends on where it is.

    "Other" is the count that the growth does not follow: rings when it takes edge steps, and
    edge steps when it adds rings.
    """

    shape: int = 0
    parents: tuple[int, ...] = ()  # those across an edge, counted from the one that owns it
    joined_before: bool = False  # shares an edge with the cell before it in the layer
    joined_after: bool = False
    cells_round_gap: int = 1  # round the open vertex between this cell and the next
    parent_step: int = 0  # its owner's position less that of the cell before
    other_gain: int = 0  # over the cell across its edge 0
    other_step: int = 0  # of the next cell over this one
    other_at_gap: int = 0  # the least ring round the open vertex, over this cell's

    def outward_edges(self, sides: int) -> range:
        first = bool(self.parents) + self.joined_before
        return range(first, sides - self.joined_after - (len(self.parents) == 2))


class Child(NamedTuple):
    """A new cell, with its counts still absolute."""

    owner: int
    edges: tuple[tuple[int, int], ...]  # (cell of the strip, its edge) under each inward edge
    shape: int
    other: int
    joined_after: bool
    cells_round_gap: int
    other_at_gap: int


class _Vertex(NamedTuple):
    cells_round: int
    missing: float
    least_ring: int


def grow_strip(
    strip: Sequence[CellType], shapes: Shapes, rings: bool
) -> list[tuple[Child, CellType]]:
    """The run of the next layer that this strip alone determines."""
    others = [0, *accumulate(cell.other_step for cell in strip)]
    children = _children(strip, others, shapes, rings)
    grown = []
    for before, child, after in zip(children, children[1:], children[2:], strict=False):
        at_gap = min(child.other, after.other) if child.joined_after else child.other_at_gap
        cell = CellType(
            shape=child.shape,
            parents=tuple(parent - child.owner for parent, _ in child.edges),
            joined_before=before.joined_after,
            joined_after=child.joined_after,
            cells_round_gap=child.cells_round_gap,
            parent_step=child.owner - before.owner,
            other_gain=child.other - (others[child.owner] if child.edges else before.other),
            other_step=after.other - child.other,
            other_at_gap=0 if rings else at_gap - child.other,
        )
        grown.append((child, cell))
    return grown


def _open_vertices(
    strip: Sequence[CellType], others: list[int], edges: list[tuple[int, int]], shapes: Shapes
) -> list[_Vertex]:
    """The vertex between each outward edge and the next."""
    vertices, valences = [], shapes.valences.tolist()
    for (cell, edge), (following, _) in pairwise(edges):
        valence = valences[strip[cell].shape][edge + 1 - shapes.sides]
        cells_round, least = 1, others[cell]
        for gap in range(cell, following):
            least = min(least, others[gap] + strip[gap].other_at_gap)
            # Nothing closes an ideal vertex, and not counting there keeps the types finite.
            if valence < math.inf:
                cells_round += strip[gap].cells_round_gap - 1
        vertices.append(_Vertex(cells_round, valence - cells_round, least))
    return vertices


def _children(
    strip: Sequence[CellType], others: list[int], shapes: Shapes, rings: bool
) -> list[Child]:
    edges = [
        (at, edge) for at, cell in enumerate(strip) for edge in cell.outward_edges(shapes.sides)
    ]
    vertices = _open_vertices(strip, others, edges, shapes)
    children = []
    for first in range(1, len(vertices)):
        last = first + (vertices[first].missing == 1)
        if vertices[first - 1].missing == 1 or last == len(vertices):
            continue
        inward = tuple(edges[first : last + 1])
        owner, edge = edges[first]
        if rings:
            other = 1 + min(others[parent] for parent, _ in inward)
        else:
            other = 1 + min(vertex.least_ring for vertex in vertices[first - 1 : last + 1])
        gap = vertices[last]
        joined = rings or gap.missing == 2
        cells_round = 2 if joined else gap.cells_round + 2
        shape = int(shapes.across[strip[owner].shape, edge])
        children.append(Child(owner, inward, shape, other, joined, cells_round, gap.least_ring))
        if rings:
            fan, beyond = int(gap.missing) - 1, 1 + others[edges[last + 1][0]]
            children += [
                Child(owner, (), shape, min(other + turn, beyond + fan - turn), True, 2, 0)
                for turn in range(1, fan)
            ]
    return children
