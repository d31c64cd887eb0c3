"""Sparse matrices of a lattice or a neighbour list. Rows and columns are the lattice's rows."""

from hyperwidgets.operators.flux import hopping
from hyperwidgets.operators.matrices import adjacency, degree, helmholtz, identity, laplacian

__all__ = ["adjacency", "degree", "helmholtz", "hopping", "identity", "laplacian"]
