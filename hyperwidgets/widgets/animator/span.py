"""A range of colours that covers every frame so far."""

from __future__ import annotations

import numpy as np


class Span:
    def __init__(self) -> None:
        self._form: tuple[int, str] | None = None
        self._ends: set[float] = set()

    def sample(self) -> np.ndarray | None:
        """A few numbers that call for the same scale as all the frames; None if not numbers."""
        whole = self._form is not None and self._form[1] in "biu"
        return np.array(sorted(self._ends), None if whole else float) if self._ends else None

    def cover(self, values: np.ndarray, norm: object) -> bool:
        """Take in the values of a frame, and say whether they need another scale."""
        before = self._form, self._ends
        self._form = values.ndim, values.dtype.kind
        if values.ndim == 1 and values.dtype.kind in "biuf":
            ends = _ends_of(np.ma.compressed(values), positive=norm is not None)
            self._ends = _ends_of(np.array([*self._ends, *ends]), positive=norm is not None)
        return (self._form, self._ends) != before


def _ends_of(values: np.ndarray, positive: bool) -> set[float]:
    """The least and the greatest; with `positive`, also where a logarithmic scale would start."""
    if not len(values):
        return set()
    low, high = values.min(), values.max()
    if not (np.isfinite(low) and np.isfinite(high)):
        return _ends_of(values[np.isfinite(values)], positive)
    start = values[values > 0].min() if positive and low <= 0 < high else low
    return {low.item(), high.item(), start.item()}
