import math

import numpy as np
import pytest

import hyperwidgets as hw
from hyperwidgets.operators import helmholtz
from hyperwidgets.simulate import ConvergenceError, Helmholtz

CHAIN = [[1], *([k - 1, k + 1] for k in range(1, 10)), [9]]
SOLVERS = ["auto", "direct", " GMRES", "lgmres", "bicgstab"]


@pytest.fixture(scope="module")
def tiling():
    tiling = hw.HyperbolicTiling(3, 7, 4)
    tiling.refine()
    return tiling


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("mass", "exact"),
    [(0, lambda x: x), (2 * math.cosh(0.3) - 2, np.sinh), (2 * math.cos(0.3) - 2, np.sin)],
)
def test_a_chain_has_its_known_solution(solver, mass, exact):
    values = exact(0.3 * np.arange(11))
    assert Helmholtz(CHAIN, values, mass=mass).solve(solver).state == pytest.approx(
        values, abs=1e-7
    )


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_equation_holds_inside_and_the_values_on_the_boundary(tiling, solver):
    rim, z = tiling.boundary, tiling.centers
    values = np.where(rim, np.sign(z.real), np.nan)
    model = Helmholtz(tiling, values, mass=0.5, source=z.imag, weights="geometric")
    field = model.solve(solver).state
    assert np.array_equal(field[rim], values[rim])
    result = helmholtz(tiling, "geometric", mass=0.5) @ field
    assert result[~rim] == pytest.approx(z.imag[~rim], abs=1e-6)


def test_electrostatics_matches_the_continuum(tiling):
    # The Laplace equation is conformal, so these harmonic polynomials solve it in the disk.
    graph = tiling.vertex_graph()
    exact = (graph.centers**3).real
    field = Helmholtz(graph, exact, weights="geometric").solve("gmres").state
    assert field == pytest.approx(exact, abs=0.002)


def test_steps_approach_the_solution_and_follow_the_brush(tiling):
    model = Helmholtz(tiling, np.sign(tiling.centers.real))
    residuals = [model.advance().observables()["residual"] for _ in range(15)]
    assert np.all(np.diff(residuals) < 0)
    undisturbed = model.solve().state
    model.pin_value = 5
    model.paint(0, "pin opposite")
    stepped = model.advance(200).state
    assert stepped[0] == -5
    assert stepped == pytest.approx(model.solve().state, abs=1e-6)
    model.paint(0, "release")
    assert model.advance(200).state == pytest.approx(undisturbed, abs=1e-6)


def test_a_dict_pins_its_ids_besides_a_given_boundary():
    model = Helmholtz(CHAIN, {5: 10}, boundary=[1] + [0] * 10).solve()
    assert model.state == pytest.approx([0, 2, 4, 6, 8, 10, 10, 10, 10, 10, 10])
    model.pin([10, 0], [0, 10])
    assert model.solve().state == pytest.approx([10, 10, 10, 10, 10, 10, 8, 6, 4, 2, 0])
    assert np.flatnonzero(model.pinned).tolist() == [0, 5, 10]


@pytest.mark.parametrize("solver", ["gmres", "lgmres", "bicgstab"])
def test_failing_to_converge_is_an_error_and_changes_nothing(tiling, solver):
    model = Helmholtz(tiling, tiling.centers.real)
    before = model.state
    with pytest.raises(ConvergenceError, match="max_iterations"):
        model.solve(solver, max_iterations=5)
    assert np.array_equal(model.state, before)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_resonance_is_an_error(solver):
    with pytest.raises(ConvergenceError):
        Helmholtz([[1], [0, 2], [1]], 1, mass=-2).solve(solver)


def test_a_closed_surface_needs_a_pin_or_a_mass():
    model = Helmholtz(hw.PeriodicTiling.named("klein"), source=1)
    with pytest.raises(ValueError, match="no pinned cell"):
        model.solve()
    model.mass = 4
    assert model.solve().state == pytest.approx(-0.25)


def test_nothing_left_to_solve():
    assert Helmholtz([[1], [0]], [3, 4], [1, 1]).advance().solve().state.tolist() == [3, 4]


@pytest.mark.parametrize(
    ("settings", "error"),
    [
        ({"values": [1, 2]}, ValueError),
        ({"values": math.nan}, ValueError),
        ({"values": 1j}, TypeError),
        ({"boundary": [0, 10]}, ValueError),
        ({"source": [1]}, ValueError),
        ({"weights": 1j}, TypeError),
    ],
)
def test_bad_arguments_are_named(settings, error):
    with pytest.raises(error, match=next(iter(settings))):
        Helmholtz(CHAIN, **settings)
