import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from support.chromium import launch_chromium
from support.servers import serve

_TOOLS = ("bash", "env", "find", "git", "rm", "sh", "touch", "uname")
_OURS = ("PYTHON", "JUPYTER", "NUMBA_", "HYPERWIDGETS_", "MPL", "VIRTUAL_ENV")


class CleanEnvironment:
    """A new virtual environment. Its PATH has only itself and a few tools, Node not among them."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.prefix = folder, folder / "venv"
        subprocess.run([sys.executable, "-m", "venv", self.prefix], check=True)
        for tool in _TOOLS:
            (self.prefix / "bin" / tool).symlink_to(shutil.which(tool))
        kept = {name: value for name, value in os.environ.items() if not name.startswith(_OURS)}
        self.variables = kept | {
            "PATH": str(self.prefix / "bin"),
            "JUPYTER_CONFIG_DIR": str(folder / "jupyter"),
            "JUPYTER_DATA_DIR": str(folder / "jupyter"),
            "IPYTHONDIR": str(folder / "ipython"),
        }

    def run(self, *command: str | Path, cwd: Path | None = None) -> str:
        done = subprocess.run(
            command, cwd=cwd or self.folder, env=self.variables, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    @contextmanager
    def lab(self, root: Path | None = None):
        """Serve this environment's JupyterLab."""
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(sys, "executable", str(self.prefix / "bin" / "python"))
            patch.setattr(os, "environ", self.variables)
            with serve("lab", root) as server:
                patch.undo()
                yield server


@pytest.fixture
def clean(tmp_path):
    yield CleanEnvironment(tmp_path)
    shutil.rmtree(tmp_path)


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).parents[2]


@pytest.fixture(scope="module")
def browser():
    with launch_chromium() as chromium:
        yield chromium
