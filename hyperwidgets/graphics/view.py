"""What a picture shows of a lattice: the view, and the cells to draw for it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from hyperwidgets.engine.arguments import choice, real_number, whole_number
from hyperwidgets.engine.lattice import Lattice
from hyperwidgets.engine.limits import require_memory
from hyperwidgets.engine.patch import Patch, Pose
from hyperwidgets.geometry import PROJECTIONS, Isometry
from hyperwidgets.graphics.curves import to_plane
from hyperwidgets.graphics.patch import WINDOWS, Window, cell_widths, magnification, visible_patch
from hyperwidgets.graphics.values import is_finite

# Unless `min_size` says otherwise, a lattice this small is drawn whole.
WHOLE = 5_000
# A finely refined tiling has a cell in every pixel; beyond this many, draw it more coarsely.
_BUDGET = 80_000
_BYTES_A_DRAWN_CELL = 2_000
# Cells narrower than this share of the widest get thinner lines.
_FULL_WIDTH = 0.6


@dataclass(frozen=True)
class View:
    """A projection, the window on it, its pixels across the disk, and what to leave out."""

    projection: str = "poincare"
    window: Window = WINDOWS["poincare"]
    pixels: float = 1200.0
    pose: Pose | None = None
    cutoff: float | None = None
    min_size: float | None = None

    def covers(self, other: View) -> bool:
        """Whether the cells cut for this view will do for the other too."""
        overhang = (np.subtract(other.window, self.window) * [-1, 1, -1, 1]).max()
        return other.pixels <= 1.25 * self.pixels and overhang * other.pixels <= 2

    def sizes(self, patch: Patch) -> np.ndarray:
        """The width of each cell in units of the projected plane."""
        shown = to_plane(patch.centers, self.projection)
        return cell_widths(patch.polygons) * magnification(shown, self.projection)

    def thinning(self, patch: Patch) -> np.ndarray:
        """The share of the full line width that suits each cell."""
        sizes = self.sizes(patch)
        full = _FULL_WIDTH * np.clip(sizes.max(initial=0), 1e-300, 1)
        return np.minimum(sizes / full, 1) ** 0.7

    def tinted(self, patch: Patch) -> np.ndarray:
        """The cells that stand for all those between them and the rim."""
        return patch.frontier & (1 - abs(patch.centers) < 16 * (self.min_size or 1) / self.pixels)


def make_view(
    lattice: Any,
    projection: str = "poincare",
    xcrange: Any = None,
    ycrange: Any = None,
    center: Any = None,
    cutoff: float | None = None,
    min_size: float | None = None,
) -> View:
    """Check the arguments that all figures share."""
    if not isinstance(lattice, Lattice):
        raise TypeError(
            f"tiling must be a hyperwidgets lattice, not {type(lattice).__name__}; "
            "hw.from_polygons makes one from rows of [centre, v1..vp]"
        )
    projection = choice("projection", projection, PROJECTIONS)
    default = WINDOWS[projection]
    window = _span("xcrange", xcrange, default[:2]) + _span("ycrange", ycrange, default[2:])
    if cutoff is not None and not 0 <= (cutoff := real_number("cutoff", cutoff)) <= 1:
        raise ValueError(f"cutoff={cutoff} must be from 0 to 1: it is a distance from the rim")
    if min_size is not None and (min_size := real_number("min_size", min_size)) < 0:
        raise ValueError(f"min_size={min_size} must be a width in pixels, or 0 to draw every cell")
    if min_size == 0 and not is_finite(lattice):
        raise ValueError("min_size=0 would draw every cell of an infinite tiling; use, say, 0.2")
    if center is not None and not isinstance(center, Pose):
        center = lattice.center_on(whole_number("center", center))
    return View(projection, window, pose=center, cutoff=cutoff, min_size=min_size)


def _span(name: str, given: Any, default: tuple[float, float]) -> tuple[float, float]:
    if given is None:
        return default
    if np.shape(given) != (2,):
        raise ValueError(f"{name} must be a pair (low, high), not {given!r}")
    low, high = (real_number(name, end) for end in given)
    if low >= high:
        raise ValueError(f"{name}={given!r} is empty; give (low, high) with low < high")
    return low, high


def draws_all(lattice: Any, view: View, whole: int = WHOLE) -> bool:
    """Whether every cell is drawn, once, however small it is."""
    if view.min_size is not None:
        return view.min_size == 0
    closed_surface = hasattr(lattice, "genus")
    return view.pose is None and is_finite(lattice) and not closed_surface and len(lattice) <= whole


def cut(lattice: Any, view: View, whole: int = WHOLE) -> Patch:
    """The cells to draw, in the order of their rows."""
    with lattice.lock:
        patch = _all(lattice, view) if draws_all(lattice, view, whole) else _seen(lattice, view)
    if view.cutoff:
        points = patch.vertices if lattice.has_polygons else patch.polygons[:, :1]
        patch = patch.subset(abs(points).min(axis=1) <= 1 - view.cutoff)
    return _by_id(patch)


def _all(lattice: Any, view: View) -> Patch:
    count = len(lattice)
    require_memory(count * _BYTES_A_DRAWN_CELL, "Drawing every cell", "Leave min_size unset.")
    if view.pose is not None or not lattice.has_polygons:
        # The walk also counts the places of removed cells, so it gets room for those.
        room = count if hasattr(lattice, "genus") else 4 * count + 200_000
        return lattice.explore(lambda polygons: np.ones(len(polygons), bool), view.pose, room)
    polygons = np.column_stack([lattice.centers, lattice.vertices])
    frames = Isometry.translation(polygons[:, 0])
    return Patch(np.array(lattice.ids), polygons, frames, lattice.nbr_table, np.zeros(count, bool))


def _seen(lattice: Any, view: View) -> Patch:
    where = (lattice, view.pose, view.pixels, view.projection, view.window)
    if view.min_size is not None:
        return visible_patch(*where, min_size=view.min_size, limit=50 * _BUDGET)
    size = 1.0
    while len(patch := visible_patch(*where, min_size=size, limit=4 * _BUDGET)) > _BUDGET:
        if size > view.pixels:
            break
        size *= 1.2 * (len(patch) / _BUDGET) ** 0.5
    return patch


def _by_id(patch: Patch) -> Patch:
    order = np.argsort(patch.ids, kind="stable")
    place = np.append(np.argsort(order), -1)
    return Patch(
        patch.ids[order],
        patch.polygons[order],
        patch.frames[order],
        place[patch.links[order]],
        patch.frontier[order],
        None if patch.home is None else patch.home[order],
    )
