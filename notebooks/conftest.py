"""Makes `pytest --nbval notebooks` compare what the lessons print, and nothing that they draw."""

import os

# Matplotlib may announce that it is building its font cache: let that happen here, not in a lesson.
import matplotlib.font_manager  # noqa: F401
from nbval.plugin import IPyNbFile

_DRAWN = ("text/plain", "text/html", "image/svg+xml", "image/gif")

# Lessons are tested side by side, and BLAS threads that wait for a busy core are very slow.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collectstart(collector):
    if isinstance(collector, IPyNbFile):
        collector.skip_compare += _DRAWN
        # The kernelspec "python3" may belong to another environment.
        collector.config.option.nbval_current_env = True
