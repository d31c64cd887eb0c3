"""The loops that edits run on a lazy tree of vertex rings."""

from collections.abc import Callable

import numpy as np

from ...geometry import Isometry
from ..census import Census
from ..compiled import compiled_in_place
from ..placing import compose
from ..rule import OUTWARD, SIDEWAYS
from ..tasks import progress, spans
from ..tree import (
    AFTER,
    BEFORE,
    DEPTH,
    FIRST_CHILD,
    FULL,
    OTHER,
    PARENT,
    STATE,
    LazyTree,
    TreeArrays,
    child_count,
    cross_edge,
    first_child,
    neighbor,
)

_STEPS_A_BATCH = 2**21


def tree_of_layers(
    census: Census, layers: int, table: np.ndarray, states: np.ndarray, levels: np.ndarray
) -> LazyTree:
    """A tree whose first nodes are these whole layers, in the order of their indices."""
    count = census.start(layers)
    tree = LazyTree(census.rule, count + count // 4 + 256)
    tree.arrays.links[:count] = table
    starts = np.array([census.start(layer) for layer in range(layers + 1)])
    _adopt(tree.arrays, starts, states, levels, work=4 * count)
    tree.arrays.size[0] = count
    return tree


@compiled_in_place
def _adopt(tree: TreeArrays, starts: np.ndarray, states: np.ndarray, levels: np.ndarray) -> None:
    nodes, child = tree.nodes, starts[1]
    for layer in range(len(starts) - 1):
        first, last = starts[layer], starts[layer + 1] - 1
        for node in range(first, last + 1):
            nodes[STATE, node], nodes[DEPTH, node] = states[node], layer
            nodes[OTHER, node], nodes[FIRST_CHILD, node] = levels[node], -1
            nodes[AFTER, node] = node + 1 if node < last else first
            nodes[BEFORE, node] = node - 1 if node > first else last
            if layer + 2 < len(starts):
                nodes[FIRST_CHILD, node] = child
                for _ in range(child_count(tree, node)):
                    nodes[PARENT, child] = node
                    child += 1


def empty_round(
    tree: LazyTree, nodes: np.ndarray, cells_at: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """The empty nodes that share a vertex with these, each once.

    Their own children come first, so that a whole ring is added in the order it is built in.
    """
    p, q = map(int, tree.rule.shapes.symbol)
    found: tuple[list, list] = [np.empty(0, dtype=np.int32)], []
    with progress(len(nodes), "Growing cells") as bar:
        for start, stop in spans(0, len(nodes), 1 + _STEPS_A_BATCH // (p * q)):
            met = np.full((2, stop - start, p * (q - 2)), -1, dtype=np.int32)
            tree.run(_surround, stop - start, nodes[start:stop], q, met, steps=p * q)
            for kept, some in zip(found, met, strict=True):
                kept.append(some[(some >= 0) & (cells_at(some) < 0)])
            bar.update(stop - start)
    return _each_once(np.concatenate(found[0] + found[1]))


def _each_once(nodes: np.ndarray) -> np.ndarray:
    """In order of first appearance, and with no sort, which could not be interrupted."""
    if not len(nodes):
        return nodes
    slots, places = nodes - nodes.min(), np.arange(len(nodes))
    first = np.empty(slots.max() + 1, dtype=places.dtype)
    first[slots[::-1]] = places[::-1]
    return nodes[first[slots] == places]


@compiled_in_place
def _surround(
    tree: TreeArrays, start: int, stop: int, nodes: np.ndarray, q: int, met: np.ndarray
) -> int:
    """Row i of met[0] gets the children of nodes[i], and of met[1] all that touch it."""
    sides = tree.links.shape[1]
    for at in range(start, stop):
        first = first_child(tree, int(nodes[at]))
        if first == FULL:
            return at
        for sibling in range(child_count(tree, int(nodes[at]))):
            met[0, at, sibling] = first + sibling
        for side in range(sides):
            node, edge = int(nodes[at]), side
            for turn in range(q - 2):
                node, back = cross_edge(tree, node, edge)
                if node == FULL:
                    return at
                met[1, at, side * (q - 2) + turn] = node
                edge = (back + sides - 1) % sides
    return stop


def exposed(tree: LazyTree, occupants: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    """Whether a place that shares a vertex with each node is empty."""
    p, q = map(int, tree.rule.shapes.symbol)
    result = np.zeros(len(nodes), dtype=bool)
    mark = _mark_exposed.choose(len(nodes) * p * q)
    for a, b in spans(0, len(nodes), 1 + _STEPS_A_BATCH // (p * q)):
        mark(tree.arrays.links, occupants, nodes[a:b], q, result[a:b])
    return result


@compiled_in_place
def _mark_exposed(
    links: np.ndarray, occupants: np.ndarray, nodes: np.ndarray, q: int, result: np.ndarray
) -> None:
    sides = links.shape[1]
    for at in range(len(nodes)):
        for side in range(sides):
            node, edge, turns = nodes[at], side, 0
            while turns < q - 2 and occupants[links[node, edge]] >= 0:
                other, back = links[node, edge], 0
                while links[other, back] != node:
                    back += 1
                node, edge, turns = other, (back + sides - 1) % sides, turns + 1
            if turns < q - 2:
                result[at] = True
                break


def link_sideways(tree: LazyTree, nodes: np.ndarray, width: int) -> None:
    """Link each node to the `width` nodes on either side of it in its ring."""
    rule = tree.rule.tables
    for way in (-1, 1):
        reached = nodes
        for _ in range(width):
            states = tree.arrays.nodes[STATE, reached]
            wanted = (rule.link_kind[states] == SIDEWAYS) & (rule.link_offset[states] == way)
            some, edges = np.nonzero(wanted)
            reached, _ = tree.cross(reached[some], edges)


def vertex_names(tree: LazyTree, nodes: np.ndarray, corners: np.ndarray) -> np.ndarray:
    """One number for each vertex of the plane: of the one corner where an outward edge starts."""
    nodes, corners = nodes.astype(np.int64), corners.copy()
    kinds, sides = tree.rule.tables.link_kind, tree.rule.shapes.sides
    turning = np.arange(len(nodes))
    while len(turning):
        states = tree.arrays.nodes[STATE, nodes[turning]]
        # No outward edge starts at a central vertex, so corner 0 of node 0 names that.
        first = (nodes[turning] == 0) & (corners[turning] == 0)
        turning = turning[(kinds[states, corners[turning]] != OUTWARD) & ~first]
        nodes[turning], backs = tree.cross(nodes[turning], corners[turning])
        corners[turning] = (backs + 1) % sides
    return nodes * sides + corners


def place_children(tree: LazyTree, frames: Isometry, start: int) -> None:
    """Fill in the frames of the nodes from `start` on, from those of their parents."""
    _place_children(tree.arrays, frames.shift, frames.turn, start, work=5 * (len(tree) - start))


@compiled_in_place
def _place_children(tree: TreeArrays, shift: np.ndarray, turn: np.ndarray, start: int) -> None:
    for node in range(start, tree.size[0]):
        parent = tree.nodes[PARENT, node]
        sibling = node - tree.nodes[FIRST_CHILD, parent]
        entry = tree.rule.child_start[tree.nodes[STATE, parent]] + sibling
        shift[node], spun = compose(
            shift[parent], turn[parent], tree.child_shift[entry], tree.child_turn[entry]
        )
        turn[node] = spun / abs(spun)


def follow_trail(tree: LazyTree, sources: np.ndarray, edges: np.ndarray, nodes: np.ndarray) -> None:
    """Fill the last entries of `nodes`, each with the node across an edge of an earlier entry."""
    tree.run(_follow_trail, len(sources), sources.astype(np.int64), edges.astype(np.int64), nodes)


@compiled_in_place
def _follow_trail(
    tree: TreeArrays,
    start: int,
    stop: int,
    sources: np.ndarray,
    edges: np.ndarray,
    nodes: np.ndarray,
) -> int:
    for step in range(start, stop):
        node = neighbor(tree, int(nodes[sources[step]]), int(edges[step]))
        if node == FULL:
            return step
        nodes[len(nodes) - len(sources) + step] = node
    return stop
