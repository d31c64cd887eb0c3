"""Interactive views of lattices for Jupyter."""

from .animator import Animator
from .camera import Camera
from .designer import FilterDesigner
from .editor import TilingEditor
from .viewer import TilingViewer

__all__ = ["Animator", "Camera", "FilterDesigner", "TilingEditor", "TilingViewer"]
