"""Giving memory back to the system between the stages of a long job."""

import ctypes
import sys

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # as in glibc's malloc.h
_LARGE_BYTES = 4 << 20


def release_freed_memory() -> None:
    """glibc keeps freed blocks for reuse, but maps large arrays afresh, so the two would add up."""
    _call_glibc("malloc_trim", 0)


def map_large_blocks() -> None:
    """Left to itself, glibc comes to take blocks of up to 32 MiB from its heap, where they stay
    resident though unused. This is for the whole process, so it is a command's to call."""
    _call_glibc("mallopt", _MMAP_THRESHOLD, _LARGE_BYTES)
    _call_glibc("mallopt", _TRIM_THRESHOLD, 8 * _LARGE_BYTES)


def _call_glibc(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
