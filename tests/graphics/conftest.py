import math

import matplotlib
import matplotlib.pyplot as plt
import pytest

import hyperwidgets as hw

matplotlib.use("agg")


def edited():
    tiling = hw.HyperbolicTiling(7, 3, 3)
    tiling.remove([0, 3, 10])
    tiling.add([20])
    return tiling


def refined():
    tiling = hw.HyperbolicTiling(7, 3, 2)
    tiling.refine(2)
    tiling.rotate(0.3)
    return tiling


def moved():
    tiling = hw.HyperbolicTiling(5, 4, 3, center="vertex")
    tiling.translate(0.3 + 0.2j)
    return tiling


TILINGS = {
    **{
        kernel: lambda kernel=kernel: hw.HyperbolicTiling(5, 4, 3, kernel=kernel)
        for kernel in ("SRG", "SRS", "GR", "DUN07", "DUN07X")
    },
    "single": lambda: hw.HyperbolicTiling(7, 3, 1),
    "edited": edited,
    "refined": refined,
    "moved": moved,
    "imported": lambda: hw.from_polygons(list(hw.HyperbolicTiling(4, 5, 3))[::-1]),
    "triangles": lambda: hw.TriangleTiling(2, 3, 7, 8),
    "ideal": lambda: hw.TriangleTiling(math.inf, math.inf, math.inf, 4),
}
GRAPHS = {
    "GRG": lambda: hw.HyperbolicGraph(7, 3, 4, kernel="GRG"),
    "GRGS": lambda: hw.HyperbolicGraph(5, 4, 4, kernel="GRGS"),
    "vertex graph": lambda: hw.HyperbolicTiling(7, 3, 3).vertex_graph(),
}
ENDLESS = {
    "periodic": lambda: hw.PeriodicTiling.named("klein"),
    "infinite": lambda: hw.InfiniteTiling(7, 3),
}
LATTICES = TILINGS | GRAPHS | ENDLESS


@pytest.fixture(params=TILINGS)
def any_tiling(request):
    return TILINGS[request.param]()


@pytest.fixture(params=GRAPHS)
def any_graph(request):
    return GRAPHS[request.param]()


@pytest.fixture(params=LATTICES)
def any_lattice(request):
    return LATTICES[request.param]()


@pytest.fixture
def tiling():
    return hw.HyperbolicTiling(7, 3, 3)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")
