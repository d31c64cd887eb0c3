import numpy as np
import pytest

import hyperwidgets as hw
from hyperwidgets.geometry import distance
from support.lattices import LATTICES, TILINGS

METHODS = ["RBF", "RO", "ROS", "RAD", "EMO", "EMBF", "GEN", "GEO", "MAP"]


@pytest.mark.parametrize("name", [*TILINGS, "GRG"])
def test_every_method_gives_the_same_neighbours(name):
    lattice = LATTICES[name]()
    expected, cell = lattice.get_nbrs_list(), int(lattice.ids[-2])
    for method in METHODS:
        if lattice.spacing is None and method.startswith("R"):
            with pytest.raises(ValueError, match="differ in size"):
                lattice.get_nbrs_list(method)
        else:
            assert lattice.get_nbrs_list(method=method) == expected, method
            assert lattice.get_nbrs(cell, method=method) == lattice.get_nbrs(cell)


@pytest.mark.parametrize(("p", "q", "n"), [(7, 3, 3), (7, 3, 6), (8, 8, 4), (3, 20, 5)])
def test_no_link_is_missed_near_the_rim(p, q, n):
    tiling = hw.HyperbolicTiling(p, q, n, "SRS")
    expected = tiling.get_nbrs_list()
    assert tiling.get_nbrs_list("ROS") == tiling.get_nbrs_list("EMO") == expected


def test_searches_do_not_read_the_table():
    tiling = hw.HyperbolicTiling(5, 4, 3)
    expected = tiling.get_nbrs_list()
    tiling._cells._table[:] = -1
    assert not any(tiling.get_nbrs_list("MAP"))
    for method in ("RBF", "RO", "EMO", "EMBF", "GEN"):
        assert tiling.get_nbrs_list(method) == expected


@pytest.mark.parametrize("name", LATTICES)
def test_neighbours_within_a_radius(name):
    lattice = LATTICES[name]()
    near = distance(lattice.centers[:, None], lattice.centers) <= 2.3
    expected = [np.flatnonzero(row).tolist() for row in near & ~np.eye(len(near), dtype=bool)]
    assert lattice.get_nbrs_list(radius=2.3) == lattice.get_nbrs_list("RBF", radius=2.3) == expected
    for row in (0, len(lattice) - 1):
        assert lattice.get_nbrs(lattice.ids[row], radius=2.3) == lattice.ids[expected[row]].tolist()


@pytest.mark.parametrize("name", TILINGS)
def test_neighbours_by_vertex(name):
    tiling = TILINGS[name]()
    v = tiling.vertices
    touch = (np.abs(v[:, None, :, None] - v[None, :, None, :]) < 1e-9).any(axis=(2, 3))
    expected = [np.flatnonzero(row).tolist() for row in touch & ~np.eye(len(v), dtype=bool)]
    assert tiling.get_nbrs_list(by="vertex") == expected
    assert [tiling.rows(tiling.get_nbrs(i, by="vertex")).tolist() for i in tiling.ids] == expected


def test_the_papers_names():
    tiling = hw.HyperbolicTiling(7, 3, 3, "GR")
    expected = tiling.get_nbrs_list()
    for name in ("mapping", "generative", "radius", "geometrical"):
        assert tiling.get_nbrs(4, method=name) == expected[4]
        assert getattr(tiling, f"get_nbrs_{name}")(4) == expected[4]
    for name in ("radius_brute_force", "radius_optimized_slice", "edge_map_optimized"):
        assert getattr(tiling, f"get_nbrs_{name}")() == expected
    ascending = [sorted(nbrs) for nbrs in expected]
    assert hw.neighbors.find_radius_optimized(tiling) == ascending
    assert hw.neighbors.find_radius_brute_force(tiling) == ascending
    assert hw.neighbors.find_radius_optimized_single(tiling, 4) == ascending[4]
    assert len(hw.neighbors.find_radius_optimized_single(tiling, 0, radius=9)) == 28
