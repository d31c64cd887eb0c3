"""Kernels: how the cells of a lattice are built, ordered and stored."""
