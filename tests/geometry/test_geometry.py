import mpmath
import numpy as np
import pytest

import hyperwidgets as hw
from hyperwidgets import geometry as g
from hyperwidgets.geometry import Isometry

rng = np.random.default_rng(0)
Z, W, U = 0.97 * np.sqrt(rng.random((3, 200))) * np.exp(2j * np.pi * rng.random((3, 200)))
MOTION = Isometry(U, np.exp(7j * U.real))


def test_isometries_compose_invert_and_keep_distances():
    other = Isometry.translation(W) @ Isometry.rotation(W.imag)
    assert np.allclose((MOTION @ other)(Z), MOTION(other(Z)))
    assert np.allclose(MOTION.inverse()(MOTION(Z)), Z)
    assert np.allclose(g.distance(MOTION(Z), MOTION(W)), g.distance(Z, W))
    assert Isometry.rotation(np.pi / 2)(0.5) == pytest.approx(0.5j)
    (a, b), (c, d) = np.moveaxis(MOTION.matrix(), 0, -1)
    assert np.allclose((a * Z + b) / (c * Z + d), MOTION(Z))
    assert np.allclose(a * d - b * c, 1)


def test_nearly_opposite_points_at_the_rim():
    z = 1 - 1e-9
    assert g.distance(-z, z) == pytest.approx(42.83, abs=0.005)
    assert g.midpoint(-z, z) == 0
    assert abs(g.midpoint(-z * 1j, z * 1j * np.exp(1e-12j))) < 1e-6
    assert g.distance(0, 1) == np.inf
    assert g.distance(1, 1) == 0


def test_close_points_at_the_rim_against_fifty_digits():
    z, w = 1 - 1e-12, complex(1 - 3e-12, 2e-12)
    with mpmath.workdps(50):
        a, b = mpmath.mpc(z), mpmath.mpc(w)
        exact = float(2 * mpmath.atanh(abs((a - b) / (1 - a.conjugate() * b))))
    assert g.distance(z, w) == pytest.approx(exact, rel=1e-9)
    assert g.distance(z, g.midpoint(z, w)) == pytest.approx(exact / 2, rel=1e-3)


def test_points_along_geodesics():
    length = g.distance(Z, W)
    assert np.allclose(g.distance(Z, g.midpoint(Z, W)), length / 2)
    assert np.array_equal(g.midpoint(Z, W), g.midpoint(W, Z))
    point = g.interpolate(Z, W, 0.3)
    assert np.allclose([g.distance(Z, point), g.distance(point, W)], [0.3 * length, 0.7 * length])
    center, radius = g.geodesic_circle(Z, W)
    assert np.allclose(np.abs(point - center), radius)
    assert np.allclose(np.abs(center) ** 2, 1 + radius**2)
    assert g.geodesic_circle(0.2 + 0.2j, -0.5 - 0.5j) == (0, np.inf)


def test_reflection():
    image = g.reflect(U, Z, W)
    for end in (Z, W):
        assert np.allclose(g.distance(image, end), g.distance(U, end))
    assert np.allclose(g.reflect(g.midpoint(U, image), Z, W), g.midpoint(U, image))
    assert g.reflect(0.3 + 0.2j, -1, 1) == pytest.approx(0.3 - 0.2j)
    assert g.reflect(0, 1, 1j) == pytest.approx(0.5 + 0.5j)


def test_circles_and_horocycles():
    center, radius = g.circle(Z, 1.3)
    assert np.allclose(g.distance(Z, center + radius * np.exp(2j)), 1.3)
    center, radius = g.horocycle(1j, Z)
    assert np.allclose([np.abs(Z - center), np.abs(1j - center)], radius)


def test_polygon_measures():
    cell = g.fundamental_radius(5, 4) * np.exp(2j * np.pi * np.arange(5) / 5)
    moved = MOTION[:, None](cell)
    assert np.allclose(g.polygon_angles(moved), np.pi / 2)
    assert np.allclose(g.polygon_area(moved), np.pi / 2)
    assert np.allclose(g.edge_lengths(moved), g.edge_length_geodesic(5, 4))
    assert np.allclose(g.centroid(moved), U)
    ideal = np.exp(2j * np.pi * np.arange(3) / 3)
    assert g.polygon_area(ideal) == pytest.approx(np.pi)
    assert g.polygon_angles(ideal).tolist() == [0, 0, 0]
    assert g.edge_lengths(ideal).tolist() == [np.inf] * 3
    assert g.polygon_area([0, 1e-9, 1e-9j]) == pytest.approx(2e-18, rel=1e-9, abs=0)


def test_models_agree_on_distance():
    cosh = np.cosh(g.distance(Z, W))
    a, b = g.to_hyperboloid(Z), g.to_hyperboloid(W)
    assert np.allclose((a * b) @ [1, -1, -1], cosh)
    assert np.allclose(g.from_hyperboloid(a), Z)
    a, b = g.project(Z, "Half plane"), g.project(W, "half-plane")
    assert np.allclose(1 + np.abs(a - b) ** 2 / (2 * a.imag * b.imag), cosh)
    a, b = g.project(Z, "klein"), g.project(W, "klein")
    assert np.allclose((1 - (a * b.conj()).real) / np.sqrt(g.rim_gap(a) * g.rim_gap(b)), cosh)
    assert g.project(1j, "band") == pytest.approx(1j)
    for name in g.PROJECTIONS:
        assert np.allclose(g.unproject(g.project(Z, name), name), Z)
    with pytest.raises(ValueError, match="klein"):
        g.project(0, "mercator")


# The paper's table of lengths, with its first two columns the right way round. Its last digit
# of the outradius is off in places.
@pytest.mark.parametrize(
    ("p", "q", "lengths"),
    [
        (3, 7, [1.090550, 0.566256, 0.620672, 0.300743]),
        (4, 5, [1.253739, 1.061275, 0.842481, 0.397975]),
        (5, 4, [1.061275, 1.253739, 0.842481, 0.397975]),
        (6, 4, [1.316958, 1.762747, 1.146216, 0.517638]),
        (7, 3, [0.566256, 1.090550, 0.620673, 0.300743]),
        (8, 4, [1.528571, 2.448452, 1.528570, 0.643594]),
        (12, 10, [3.612418, 3.951080, 3.132385, 0.916418]),
    ],
)
def test_the_table_of_lengths(p, q, lengths):
    util = hw.util
    measures = (
        util.edge_length_geodesic,
        util.dual_edge_length_geodesic,
        util.outradius_regular_polygon,
        util.fundamental_radius,
    )
    assert [measure(p, q) for measure in measures] == pytest.approx(lengths, abs=4e-6)
    assert util.inradius_regular_polygon(p, q) == pytest.approx(lengths[1] / 2, abs=1e-6)
