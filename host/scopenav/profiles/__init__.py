"""Profiles: who may use which road, how fast, and at which scope level."""

from .load import load_profile
from .rules import Access, Profile

__all__ = ["Access", "Profile", "load_profile"]
