"""Run notebooks in confined processes that hold no key, and bring their answers back as data."""

from .limits import Limits
from .runner import Runner

__all__ = ["Limits", "Runner"]
