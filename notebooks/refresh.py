"""Run lessons, report their time and memory, and store them with light outputs.

    python notebooks/refresh.py [--dry-run] [lesson.ipynb ...]

A stored lesson keeps what it prints, for nbval, and a small copy of its first picture.
"""

import argparse
import base64
import io
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import nbformat
import psutil
from nbclient import NotebookClient
from PIL import Image

KERNELSPEC = {"name": "python3", "display_name": "Python 3", "language": "python"}
PREVIEW_COLORS = 64


def cpu_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system


def memory_of_children() -> int:
    total = 0
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += child.memory_info().rss
    return total


@contextmanager
def sampling_memory() -> Iterator[list[int]]:
    """The resident bytes of the Jupyter kernel and its workers together, 20 times a second."""
    samples, done = [0], threading.Event()

    def sample() -> None:
        while not done.wait(0.05):
            samples.append(memory_of_children())

    threading.Thread(target=sample, daemon=True).start()
    try:
        yield samples
    finally:
        done.set()


def preview(png: str) -> nbformat.NotebookNode:
    picture = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")
    small = io.BytesIO()
    picture.quantize(PREVIEW_COLORS, Image.Quantize.FASTOCTREE).save(small, "PNG", optimize=True)
    data = {"image/png": base64.b64encode(small.getvalue()).decode()}
    return nbformat.v4.new_output("display_data", data)


def lighten(lesson: nbformat.NotebookNode) -> None:
    lesson.metadata = {"kernelspec": KERNELSPEC, "language_info": {"name": "python"}}
    cells = [cell for cell in lesson.cells if cell.cell_type == "code"]
    for cell in cells:
        pictures = [
            out.data["image/png"] for out in cell.outputs if "image/png" in out.get("data", {})
        ]
        cell.outputs = [out for out in cell.outputs if out.output_type == "stream"]
        if cell is cells[0]:
            cell.outputs += map(preview, pictures[:1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("lessons", nargs="*", type=Path, help="by default, all of them")
    parser.add_argument("--dry-run", action="store_true", help="run them, but store nothing")
    arguments = parser.parse_args()
    print("| Lesson | Seconds | CPU seconds | Peak MB |\n|---|---|---|---|")
    for path in arguments.lessons or sorted(Path(__file__).parent.glob("[0-9]*.ipynb")):
        lesson = nbformat.read(path, as_version=4)
        client = NotebookClient(
            lesson, record_timing=False, store_widget_state=False, coalesce_streams=True
        )
        start, cpu_start = time.perf_counter(), cpu_of_children()
        with sampling_memory() as samples:
            client.execute(cwd=path.parent)
        seconds, cpu = time.perf_counter() - start, cpu_of_children() - cpu_start
        print(f"| {path.stem} | {seconds:.0f} | {cpu:.0f} | {max(samples) / 1e6:.0f} |", flush=True)
        if not arguments.dry_run:
            lighten(lesson)
            nbformat.write(lesson, path)


if __name__ == "__main__":
    main()
