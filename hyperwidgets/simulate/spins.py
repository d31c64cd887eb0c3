"""The N-component phi^4 model and its Ising limit, by Metropolis updates of random cells."""

import math
from abc import abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hyperwidgets.engine.arguments import whole_number
from hyperwidgets.engine.limits import require_memory
from hyperwidgets.engine.tasks import spans
from hyperwidgets.operators.links import Graph, finite_numbers
from hyperwidgets.simulate.ensembles import Seed, settle_seed
from hyperwidgets.simulate.metropolis import sum_over_links, update_ising, update_phi4
from hyperwidgets.simulate.model import Model, Parameter
from hyperwidgets.simulate.sites import Sites, real_values

# A compiled call cannot be interrupted, so it is kept to a fraction of a second.
UPDATES_A_CALL = 500_000


class SpinModel(Model):
    """What the spin models share. `_spins` has a row a cell and a column a component."""

    brushes = ("flip", "up", "down")
    cmap = "coolwarm"
    coupling = Parameter("J over temperature; negative favours opposite spins", -2.0, 2.0)
    field = Parameter("external field over temperature", -1.0, 1.0)

    def __init__(self, lattice: Graph, components: int, state: ArrayLike | None, seed: Seed):
        super().__init__(lattice)
        self._sites = Sites(lattice)
        if self._sites.lattice is None:
            _require_mutual(self._sites)
        self.seed = settle_seed(seed)
        self._shape = (len(self._sites), components)
        require_memory(32 * math.prod(self._shape), "the spins", "use fewer cells or components")
        self._first = None if state is None else self._checked(state)
        self.reset()

    @property
    def state(self) -> NDArray[np.float64]:
        """A copy of the spins by row: shape (N,) for one component, else (N, components)."""
        with self._lock:
            spins = self._spins.astype(float)
        return spins[:, 0] if self._shape[1] == 1 else spins

    @state.setter
    def state(self, state: ArrayLike) -> None:
        with self._lock:
            self._spins = self._checked(state)

    def _checked(self, state: ArrayLike) -> NDArray[Any]:
        spins = real_values("state", finite_numbers("state", state))
        shape = self._shape[:1] if self._shape[1] == 1 else self._shape
        if spins.shape not in (shape, self._shape):
            raise ValueError(f"state must have shape {shape}, one row a cell, got {spins.shape}")
        return spins.reshape(self._shape)

    def _reset(self) -> None:
        self._rng = np.random.default_rng(self.seed)
        if self._first is None:
            self._spins = self._checked(_unit_vectors(self._rng.standard_normal(self._shape)))
        else:
            self._spins = self._first.copy()

    def _step(self) -> None:
        size = max(UPDATES_A_CALL // self._shape[1], 1)
        for first, stop in spans(0, len(self._sites), size):
            self._update(first, stop)

    def _values(self, ids: Any) -> NDArray[Any]:
        return self._spins[self._sites.rows(ids), 0]

    def _paint(self, ids: Any, brush: str) -> None:
        rows = np.unique(self._sites.rows(ids))
        if brush == "flip":
            self._spins[rows] *= -1
        else:
            self._spins[rows] = 0
            self._spins[rows, 0] = 1 if brush == "up" else -1

    def _observables(self) -> dict[str, float]:
        links, spins = self._sites.links, self._spins
        alignment, aligned, opposed = sum_over_links(
            links.starts, links.targets, spins, work=len(links.targets)
        )
        mean = spins.mean(axis=0)
        unsatisfied = aligned if self.coupling < 0 else opposed
        bonds = -self.coupling * alignment / (2 * len(links))
        return {
            "energy": bonds - self.field * mean[0] + self._potential(),
            "magnetization": mean[0] if len(mean) == 1 else np.linalg.norm(mean),
            "unsatisfied": unsatisfied / max(len(links.targets), 1),
        }

    def _potential(self) -> float:
        return 0.0

    @abstractmethod
    def _update(self, first: int, stop: int) -> None: ...


class Ising(SpinModel):
    """Spins of +1 or -1 with the weight `exp(coupling * sum(s[i] s[j]) + field * sum(s[i]))`.

    A step is one sweep: as many Metropolis updates of random cells as there are cells. The
    observables are "energy" and "magnetization" a cell, and the share of "unsatisfied" bonds.

    Parameters
    ----------
    lattice
        A finite lattice, or a neighbour list whose links are mutual.
    coupling, field
        In units of the temperature. A negative coupling makes an antiferromagnet.
    state
        The first spins, by row. The default is random: a hot start.
    seed
        A whole number or a NumPy generator.

    Raises
    ------
    TypeError, ValueError
        If the lattice, a parameter or the state is not as described.
    """

    def __init__(
        self,
        lattice: Graph,
        coupling: float = 1.0,
        *,
        field: float = 0.0,
        state: ArrayLike | None = None,
        seed: Seed = None,
    ) -> None:
        self.coupling, self.field = coupling, field
        super().__init__(lattice, 1, state, seed)

    def _checked(self, state: ArrayLike) -> NDArray[Any]:
        spins = super()._checked(state)
        wrong = np.abs(spins) != 1
        if wrong.any():
            raise ValueError(f"state must hold only +1 and -1, got {spins[wrong][0]:g}")
        return spins.astype(np.int8)

    def _update(self, first: int, stop: int) -> None:
        links, couplings = self._sites.links, (self.coupling, self.field)
        work = 10 * (stop - first)
        update_ising(
            links.starts, links.targets, self._spins, couplings, first, stop, self._rng, work=work
        )


class Phi4(SpinModel):
    """A real vector on each cell, with the weight `exp(-H)`::

        H = -coupling sum(phi[i] . phi[j]) - field sum(phi[i][0])
            + mass sum(phi[i]^2) + quartic sum((phi[i]^2 - 1)^2)

    Steps and observables are those of `Ising`; with several components the magnetization is the
    length of the mean vector, and `values` gives the first component.

    Parameters
    ----------
    lattice, coupling, field, state, seed
        As for `Ising`.
    mass
        The coefficient of phi^2.
    quartic
        At least 0. `math.inf` holds the vectors at length 1: the Ising, XY and Heisenberg models.
    components
        The number of components of each vector.

    Raises
    ------
    TypeError, ValueError
        If the lattice, a parameter or the state is not as described.
    """

    mass = Parameter("coefficient of phi^2", -2.0, 4.0)
    quartic = Parameter("coefficient of (phi^2 - 1)^2", 0.1, 10.0, minimum=0, maximum=math.inf)

    def __init__(
        self,
        lattice: Graph,
        coupling: float = 1.0,
        *,
        mass: float = 0.0,
        quartic: float = 1.0,
        components: int = 1,
        field: float = 0.0,
        state: ArrayLike | None = None,
        seed: Seed = None,
    ) -> None:
        self.coupling, self.field, self.mass, self.quartic = coupling, field, mass, quartic
        super().__init__(lattice, whole_number("components", components, minimum=1), state, seed)

    @property
    def value_range(self) -> tuple[float, float]:
        return (-1.0, 1.0) if self.quartic == math.inf else (-2.0, 2.0)

    def _step(self) -> None:
        if self.quartic == math.inf:
            self._spins = _unit_vectors(self._spins)
        super()._step()

    def _update(self, first: int, stop: int) -> None:
        links = self._sites.links
        couplings = (self.coupling, self.field, self.mass, self.quartic)
        work = 20 * (stop - first) * self._shape[1]
        update_phi4(
            links.starts, links.targets, self._spins, couplings, first, stop, self._rng, work=work
        )

    def _potential(self) -> float:
        squares = np.einsum("ij,ij->i", self._spins, self._spins)
        quartic = 0.0 if self.quartic == math.inf else self.quartic
        return float(np.mean(self.mass * squares + quartic * (squares - 1) ** 2))


def _unit_vectors(vectors: NDArray[np.float64]) -> NDArray[np.float64]:
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    along_first_axis = np.zeros_like(vectors)
    along_first_axis[:, 0] = 1
    return np.divide(vectors, lengths, out=along_first_axis, where=lengths > 0)


def _require_mutual(sites: Sites) -> None:
    matrix = sites.links.matrix()
    rows, columns = (matrix > matrix.T).nonzero()
    if len(rows):
        raise ValueError(
            f"lattice links row {rows[0]} to row {columns[0]} but not back; "
            "a spin model needs each bond listed at both ends"
        )
