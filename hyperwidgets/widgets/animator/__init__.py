"""The view that plays."""

from .widget import Animator

__all__ = ["Animator"]
