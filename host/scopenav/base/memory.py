"""Giving memory back to the system between the stages of a long job."""

import ctypes
import sys


def release_freed_memory() -> None:
    """glibc keeps freed blocks for reuse, but maps large arrays afresh, so the two would add up."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
