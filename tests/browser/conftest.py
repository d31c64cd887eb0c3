import pytest

from support.chromium import Tab, launch_chromium
from support.lab import Notebook
from support.servers import serve


@pytest.fixture(scope="session")
def server():
    with serve("lab") as lab:
        yield lab


# Playwright occupies the thread's event loop, so it must not outlive the module that uses it.
@pytest.fixture(scope="module")
def browser():
    with launch_chromium() as chromium:
        yield chromium


@pytest.fixture(scope="module")
def shared_notebook(browser, server):
    notebook = Notebook(browser, server)
    yield notebook
    notebook.close()


@pytest.fixture
def notebook(shared_notebook):
    """An empty notebook. A test fails if our code throws in the page or reaches outside."""
    shared_notebook.errors.clear()
    yield shared_notebook
    # anywidget loads the bundle from a blob.
    ours = [error for error in shared_notebook.errors if "blob:" in error]
    shared_notebook.clear()
    assert not ours
    assert not shared_notebook.outside_requests


@pytest.fixture
def tab(browser):
    """A blank page, for stand-alone files."""
    tab = Tab(browser)
    yield tab
    tab.close()
    assert not tab.errors
    assert not tab.outside_requests
