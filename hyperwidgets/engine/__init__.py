"""Lattices: exact growth, editing, search and refinement. See docs/architecture.md."""
