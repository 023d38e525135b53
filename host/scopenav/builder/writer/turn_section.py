"""TURN: where a traveller may turn round, at what price, and to which side."""

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, among
from ...image.parameters import Parameters
from ...network import Network
from .rows import Field, Rows, pack

_ANYWHERE, _KEEPS_LEFT = 1 << 24, 1 << 25


def write_turning(network: Network, handle: Integers, parameters: Parameters) -> bytes:
    turning = network.turning
    if turning is None:
        return b""
    barred = _places(turning.barred_lat, turning.barred_lon)
    handles = np.sort(handle[among(_places(network.lat, network.lon), barred)])
    rules = turning.penalty | _ANYWHERE * turning.anywhere | _KEEPS_LEFT * turning.keeps_left
    return pack(
        Rows(1, [Field(len(handles), 32)]),
        Rows(len(handles), [Field(handles, parameters.page_bits + parameters.slot_bits)]),
        Rows(1, [Field(rules, 32)]),
    )


def _places(lat: NDArray[np.int32], lon: NDArray[np.int32]) -> NDArray[np.int64]:
    return (lat.astype(np.int64) << 32) + lon
