"""Lengths of the regular tiling {p,q}, in units of the curvature radius."""

import math


def require_hyperbolic(p: float, q: float) -> None:
    """Raise ValueError unless q p-gons at a vertex tile the hyperbolic plane."""
    if p < 3 or q < 3:
        raise ValueError(f"p and q must both be at least 3, got p={p} and q={q}.")
    excess = (p - 2) * (q - 2)
    if excess <= 4:
        surface = "flat" if excess == 4 else "spherical"
        raise ValueError(
            f"{{{p},{q}}} is {surface}, not hyperbolic: (p-2)(q-2) must exceed 4. "
            f"With p={p}, use q of {2 + int(4 // (p - 2)) + 1} or more."
        )


def inradius_regular_polygon(p: int, q: int) -> float:
    """Distance from the centre of a cell to the middle of an edge."""
    require_hyperbolic(p, q)
    return math.acosh(math.cos(math.pi / q) / math.sin(math.pi / p))


def outradius_regular_polygon(p: int, q: int) -> float:
    """Distance from the centre of a cell to a vertex."""
    require_hyperbolic(p, q)
    return math.acosh(1 / (math.tan(math.pi / p) * math.tan(math.pi / q)))


def edge_length_geodesic(p: int, q: int) -> float:
    """Length of an edge.

    >>> round(edge_length_geodesic(7, 3), 6)
    0.566256
    """
    require_hyperbolic(p, q)
    return 2 * inradius_regular_polygon(q, p)


def dual_edge_length_geodesic(p: int, q: int) -> float:
    """Distance between the centres of two cells that share an edge."""
    return 2 * inradius_regular_polygon(p, q)


def fundamental_radius(p: int, q: int) -> float:
    """Euclidean radius in the disk of the vertices of the cell centred on the origin."""
    return math.tanh(outradius_regular_polygon(p, q) / 2)
