"""The views outside JupyterLab."""

import hyperwidgets as hw
from support.chromium import Tab
from support.lab import Notebook, write_notebook
from support.screen import ViewOnScreen, eventually
from support.servers import serve

CENTERS = hw.HyperbolicTiling(7, 3, 3).centers
EDITOR = """
    import hyperwidgets as hw
    editor = hw.TilingEditor(hw.HyperbolicTiling(7, 3, 9), "red", size=500, autosave="saved.npz")

    @editor.on_change
    def recolor(change):
        editor.values = "blue"

    editor
"""


def edit_and_drag(view):
    """Each step needs an answer from Python."""
    view.expect_color(0, (255, 0, 0))
    view.click(CENTERS[1])
    view.expect_color(0, (0, 0, 255))
    assert "11,172 cells" in view.text("caption")
    # The autosave runs on a thread that the click's handler started.
    eventually(lambda: "saved to" in view.text("caption"))
    view.drag(CENTERS[1], 0)
    view.expect_color(0, (255, 255, 255))
    view.button("Undo").click()
    view.expect_color(0, (0, 0, 255))


def test_notebook_7(browser):
    with serve("notebook") as server:
        notebook = Notebook(browser, server, route="notebooks")
        edit_and_drag(notebook.show(EDITOR))
        notebook.close()


def test_voila(browser, tmp_path):
    write_notebook(tmp_path / "editor.ipynb", EDITOR)
    with serve("voila", tmp_path) as server:
        tab = Tab(browser)
        tab.page.goto(f"{server.address}/voila/render/editor.ipynb?token={server.token}")
        edit_and_drag(ViewOnScreen(tab.page).ready())
        tab.close()


def test_marimo(browser, tmp_path):
    # The second cell changes the view faster than it sends, so the last change goes out late.
    (tmp_path / "editor.py").write_text(
        f"import marimo\napp = marimo.App()\n\n@app.cell\ndef _():{EDITOR}    return (editor,)\n\n"
        "@app.cell\ndef _(editor):\n    for _n in range(1, 6):\n"
        "        editor.size = 400 + _n\n    return\n"
    )
    with serve("marimo", tmp_path, "editor.py") as server:
        tab = Tab(browser)
        tab.page.goto(f"{server.address}/?access_token={server.token}")
        view = ViewOnScreen(tab.page).ready()
        eventually(lambda: view.image().shape[0], 405)
        edit_and_drag(view)
        tab.close()
