"""Figures, SVG and video of lattices, and the colours and patches that the widgets share."""
