"""Where each layer lies in the stored rows. A whole lattice is the case of one sector."""

import functools
from collections.abc import Callable

from .census import Census
from .tasks import Progress, run_tasks, spans

_CELLS_A_TASK = 2**19


class Sector:
    """The stored rows of `layers` layers: the central cell, if there is one, then one sector.

    Attributes
    ----------
    shared : int
        Rows that are not copied.
    starts : list of int
        The first row of each layer, and of the two layers after the last.
    stride : int
        In the whole lattice the copies of the sector follow one another, this many ids apart.
    """

    def __init__(self, census: Census, layers: int, copies: int) -> None:
        self.census, self.layers, self.copies = census, layers, copies
        self.shared = int(census.rule.roots == 1)
        cells = map(census.start, range(1, layers + 2))
        self.starts = [0, *(self.shared + (count - self.shared) // copies for count in cells)]
        self.rows = self.starts[layers]
        self.stride = self.rows - self.shared

    def size(self, layer: int) -> int:
        return self.starts[layer + 1] - self.starts[layer]

    def hand_down(
        self, older: int, younger: int, run: Callable[[slice, int], None], bar: Progress
    ) -> None:
        """Call run(rows of the older layer, position of their first descendant in the younger).

        The census says where each run begins, so the runs are independent, and threads share
        them out with the same result for any thread count.
        """
        first, size = self.starts[older], self.size(older)

        def task(start: int, stop: int) -> None:
            position = start
            for layer in range(older, younger if start else older):
                position = self.census.place(layer, position).first_child
            run(slice(first + start, first + stop), position)

        if self.size(younger) <= _CELLS_A_TASK:
            run(slice(first, first + size), 0)
            return
        runs = spans(0, size, 1 + _CELLS_A_TASK * size // self.size(younger))
        done = functools.partial(bar.update, self.size(younger) / len(runs))
        run_tasks([functools.partial(task, *span) for span in runs], done)
