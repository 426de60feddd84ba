"""Every published figure of the models' papers, against ours."""

from .report import replicate

__all__ = ["replicate"]
