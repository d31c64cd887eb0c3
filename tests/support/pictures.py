"""Reading colours off rendered figures."""

import io

import numpy as np
from PIL import Image


def decode(png: bytes) -> np.ndarray:
    """(rows, columns, 3) ints."""
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)


def render(figure) -> np.ndarray:
    figure.canvas.draw()
    return np.asarray(figure.canvas.buffer_rgba())[..., :3].astype(int)


def colors_at(ax, points) -> np.ndarray:
    """The rendered RGB at these complex points of the axes."""
    image, points = render(ax.figure), np.atleast_1d(points)
    x, y = ax.transData.transform(np.column_stack([points.real, points.imag])).T
    return image[(ax.figure.bbox.height // 1 - y).astype(int), x.astype(int)]


def random_rgb(count: int) -> np.ndarray:
    return np.random.default_rng(0).integers(0, 230, (count, 3), np.uint8)
