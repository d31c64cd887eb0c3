"""Seeded models on any lattice or neighbour list, and ensembles of them."""

from hyperwidgets.simulate.contact import ContactProcess
from hyperwidgets.simulate.ensembles import Ensemble, ensemble
from hyperwidgets.simulate.helmholtz import Helmholtz
from hyperwidgets.simulate.model import Model, Parameter
from hyperwidgets.simulate.solvers import ConvergenceError
from hyperwidgets.simulate.spectrum import DensityOfStates, density_of_states
from hyperwidgets.simulate.spins import Ising, Phi4
from hyperwidgets.simulate.survival import ContactEnsemble, contact_ensemble

__all__ = [
    "ContactEnsemble",
    "ContactProcess",
    "ConvergenceError",
    "DensityOfStates",
    "Ensemble",
    "Helmholtz",
    "Ising",
    "Model",
    "Parameter",
    "Phi4",
    "contact_ensemble",
    "density_of_states",
    "ensemble",
]
