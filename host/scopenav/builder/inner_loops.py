"""The builder's C, and the means to hand it numpy arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._builder import ffi, lib

__all__ = ["checked", "ffi", "lib", "pointer"]

_C_TYPES = {"b1": "uint8_t", "f4": "float", "f8": "double"} | {
    f"{kind}{size}": f"{prefix}int{8 * size}_t"
    for kind, prefix in (("i", ""), ("u", "u"))
    for size in (1, 2, 4, 8)
}


def pointer(array: NDArray[np.generic]) -> Any:
    """Returns a typed view of a contiguous array, so that cffi rejects a wrong dtype."""
    return ffi.from_buffer(f"{_C_TYPES[array.dtype.str[1:]]}[]", array)


def checked(result: int) -> int:
    """Passes on the result of a C function that is negative when memory runs out."""
    if result < 0:
        raise MemoryError
    return result
