"""The calls that the paper's listings make, with hypertiling changed to hyperwidgets."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

import hyperwidgets as ht
from hyperwidgets import HyperbolicGraph, HyperbolicTiling, TilingKernels
from hyperwidgets.graphics.plot import quick_plot


def test_quick_start():
    axes = quick_plot(HyperbolicTiling(7, 3, 4))
    assert len(axes.collections[0].get_paths()) == 85
    plt.close(axes.figure)


@pytest.mark.parametrize("kernel", ["GR", TilingKernels.GenerativeReflection])
def test_kernels_and_getters(kernel):
    tiling = HyperbolicTiling(7, 3, 2, kernel=kernel)
    assert tiling.get_vertices(1).shape == (7,)
    assert tiling.get_angle(1) == pytest.approx(np.pi / 7)
    assert tiling.get_layer(1) == 1


def test_neighbours_of_tilings_and_graphs():
    assert HyperbolicGraph(7, 3, 2, kernel="GRG").get_nbrs(1) == [0, 7, 2]
    tiling = HyperbolicTiling(7, 3, 5, kernel="SRS")
    assert tiling.get_nbrs_list(method="ROS") == tiling.get_nbrs_list()


def test_five_refinements():
    tiling = HyperbolicTiling(6, 4, 3, kernel="SRS")
    tiling.refine(2)
    for _ in range(3):
        tiling.refine()
    assert len(tiling) == 85 * 6 * 4**4


def test_operators():
    nbrs = ht.HyperbolicTiling(7, 3, 6).get_nbrs_list()
    operators = ht.operators
    helmholtz = (
        operators.adjacency(neighbours=nbrs) - operators.degree(nbrs) - 5 * operators.identity(nbrs)
    )
    assert np.allclose(helmholtz @ np.ones(617), -5)


def test_modules_are_attributes_of_the_package():
    assert ht.graphics.plot.quick_plot is quick_plot
    assert ht.graphics.svg.make_svg(HyperbolicTiling(7, 3, 1)).count("<path") == 1
