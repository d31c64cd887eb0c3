"""Interactive views of lattices for Jupyter."""

from .camera import Camera
from .editor import TilingEditor
from .viewer import TilingViewer

__all__ = ["Camera", "TilingEditor", "TilingViewer"]
