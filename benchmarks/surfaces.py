"""Building closed surfaces, and saving and loading lattices."""

import functools
import tempfile
from collections.abc import Iterator
from pathlib import Path

import hyperwidgets as hw
from benchmarks.timing import best_time, duration, print_table, verdict

GOAL_SECONDS = 10


def million_cells() -> Iterator[list[object]]:
    for p, q in [(7, 3), (3, 7), (8, 3), (5, 4), (6, 4), (8, 8), (17, 4)]:
        build = functools.partial(hw.PeriodicTiling, p, q, min_cells=10**6)
        surface = build()
        seconds, loop = best_time(build, repeats=2, warm_up=False), len(surface.shortest_loop())
        goal = f"under {GOAL_SECONDS} s", verdict(seconds < GOAL_SECONDS)
        yield [f"{{{p},{q}}}", f"{len(surface):,}", loop, duration(seconds), *goal]


def from_relators() -> Iterator[list[object]]:
    for relator in ("[x,y]^4", "[x,y]^8"):
        build = functools.partial(hw.PeriodicTiling, 7, 3, relator)
        yield [f"{{7,3}} with `{relator}`", f"{len(build()):,}", duration(best_time(build))]


def files(path: Path) -> Iterator[list[object]]:
    whole, edited = hw.HyperbolicTiling(7, 3, 14), hw.HyperbolicTiling(7, 3, 11)
    edited.add()
    edited.remove(edited.ids[::10])
    for name, tiling in (("As built", whole), ("A layer added, a tenth removed", edited)):
        saving = best_time(functools.partial(hw.save, path, tiling), repeats=3)
        loading = best_time(functools.partial(hw.load, path), repeats=3)
        size = f"{path.stat().st_size:,}"
        yield [name, f"{len(tiling):,}", size, duration(saving), duration(loading)]


def main() -> None:
    header = ["`min_cells=10**6`", "Cells", "Shortest loop", "Build", "Goal", "Verdict"]
    print_table(header, million_cells())
    print_table(["From relators", "Cells", "Build"], from_relators())
    with tempfile.TemporaryDirectory() as folder:
        print_table(["{7,3} file", "Cells", "Bytes", "Save", "Load"], files(Path(folder, "a.npz")))


if __name__ == "__main__":
    main()
