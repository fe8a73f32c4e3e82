"""Reading tables as people save them."""

from .reader import read_runs

__all__ = ["read_runs"]
