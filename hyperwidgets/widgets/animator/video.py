"""An animator's frames as a GIF or a video."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from matplotlib.animation import FuncAnimation

from ...graphics.colors import CellColors
from ...graphics.scales import Continuous
from ...graphics.still import still_figure
from ...graphics.video import save_video
from ..camera import Camera

Shot = tuple[CellColors | None, Camera]


def write_video(
    path: str | os.PathLike[str],
    shots: Iterator[Shot],
    count: int,
    first: CellColors | None,
    lattice: Any,
    look: dict[str, Any],
    fps: float,
    dpi: float | None,
) -> None:
    """Draw at most `count` shots on one still, which `first` and `look` lay out."""
    # The figure gets a scale of its own, since it changes the limits.
    own = first and replace(first, scale=copy.deepcopy(first.scale))
    figure = still_figure(lattice, own, **look)
    cells: Any = figure.axes[0].collections[0]
    last_camera: Camera | None = None

    def draw(shot: Shot) -> list[Any]:
        nonlocal last_camera
        colors, camera = shot
        if colors is not None:
            cells.set_array(colors.values)
            if isinstance(colors.scale, Continuous):
                cells.set_clim(colors.scale.norm.vmin, colors.scale.norm.vmax)
        if camera != last_camera:
            cells.set_pose(camera.pose)
            last_camera = camera
        return []

    options: dict[str, Any] = {"save_count": count, "repeat": False, "cache_frame_data": False}
    animation = FuncAnimation(figure, draw, lambda: (shot for shot in shots), list, **options)
    # matplotlib warns of an animation that was never drawn, as when the path is refused.
    figure.canvas.draw()
    save_video(animation, count, path, fps, None, dpi)
