"""Painted frames a second and memory of the Animator, in a real JupyterLab at 600 px, no GPU."""

import sys
import time
from pathlib import Path

from benchmarks.timing import print_table, verdict

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.chromium import launch_chromium
from support.lab import Notebook
from support.screen import ViewOnScreen, eventually
from support.servers import serve

SECONDS = 10
WARM_FRAMES, FRAMES = 1_000, 10_000
GOAL_FPS = 25
# "Flat" allows for what allocators and garbage collectors hold back.
FLAT_MEGABYTES = 20

SETUP = """
import psutil
T = hw.HyperbolicTiling(7, 3, 14)
noise = np.random.default_rng(0).standard_normal(len(T))
"""
# Every cell changes in every frame.
CHEAP = "hw.Animator(T, step=lambda state: -state, state=noise, fps=60)"
OTHERS = {
    "Ising model, a sweep a frame": "hw.Animator(hw.simulate.Ising(T, 0.3, seed=0), fps=60)",
    "camera path": "hw.Animator(T, path=[0, 5000, 900, 0], values=noise, loop=True, fps=60)",
}

_COUNT_FRAMES = """root => {
    window.painted = 0;
    root.addEventListener("hw-painted", ({detail}) => { painted += detail.work !== "none"; });
}"""


def start(notebook: Notebook, animator: str) -> ViewOnScreen:
    view = notebook.show(f"a = {animator}; a")
    view.root.evaluate(_COUNT_FRAMES)
    view.button("Play").click()
    eventually(lambda: view.page.evaluate("painted") > 60, patience=300)
    return view


def painted_rate(view: ViewOnScreen) -> float:
    clock = "[painted, performance.now()]"
    before, since = view.page.evaluate(clock)
    time.sleep(SECONDS)
    after, until = view.page.evaluate(clock)
    return 1000 * (after - before) / (until - since)


def megabytes_at(notebook: Notebook, frame: int) -> tuple[float, float]:
    """The Jupyter kernel's resident memory and the page's heap, once this frame is reached."""
    while not notebook.value(f"a.frame >= {frame}"):
        assert notebook.value("a.playing"), notebook.value("repr(a.error)")
        notebook.page.wait_for_timeout(1000)
    devtools = notebook.page.context.new_cdp_session(notebook.page)
    devtools.send("HeapProfiler.collectGarbage")
    heap = devtools.send("Runtime.getHeapUsage")
    devtools.detach()
    page = heap["usedSize"] + heap.get("backingStorageSize", 0)
    return notebook.value("psutil.Process().memory_info().rss") / 1e6, page / 1e6


def measure(notebook: Notebook):
    notebook.execute(SETUP)
    cells = f"{notebook.value('len(T)'):,} cells"
    rate = painted_rate(start(notebook, CHEAP))
    yield (
        f"{cells}, cheap step",
        f"{rate:.0f} painted frames/s",
        GOAL_FPS,
        verdict(rate >= GOAL_FPS),
    )

    first = max(notebook.value("a.frame"), WARM_FRAMES)
    early, late = megabytes_at(notebook, first), megabytes_at(notebook, first + FRAMES)
    for name, before, after in zip(("Jupyter kernel", "page"), early, late, strict=True):
        yield (
            f"{name}'s memory over {FRAMES:,} frames",
            f"{before:.0f} to {after:.0f} MB",
            f"under +{FLAT_MEGABYTES} MB",
            verdict(after - before < FLAT_MEGABYTES),
        )
    for name, animator in OTHERS.items():
        notebook.clear()
        rate = painted_rate(start(notebook, animator))
        yield f"{cells}, {name}", f"{rate:.0f} painted frames/s", "", ""


def main() -> None:
    with serve("lab") as server, launch_chromium() as browser:
        notebook = Notebook(browser, server)
        print_table(["Animator", "measured", "goal", ""], measure(notebook))
        notebook.close()


if __name__ == "__main__":
    main()
