"""The parameters section. Each other section's writer fills in the widths that it chose."""

import struct
from dataclasses import astuple, dataclass, fields

from ..base.limits import MAX_BOUNDED_LEVELS
from ..network import Scope, ScopeLevel


@dataclass
class Parameters:
    """In the order of their words."""

    slot_bits: int = 0
    page_bits: int = 0
    near_bits: int = 0
    index_bits: int = 0
    cell_bits: int = 0
    x_bits: int = 0
    y_bits: int = 0
    boundary_vertex_bits: int = 0
    boundary_address_bits: int = 0
    path_address_bits: int = 0
    cell_address_bits: int = 0
    road_address_bits: int = 0
    name_address_bits: int = 0
    style_bits: int = 0
    name_bits: int = 0
    box_bits: int = 0
    id_low_bits: int = 0
    id_high_bits: int = 0
    unit_shift: int = 0
    box_shift: int = 0
    bound_shift: int = 0
    weight_precision: int = 0
    boundary_pages: int = 0
    level_count: int = 0
    vertex_count: int = 0
    name_count: int = 0
    index_bytes: int = 0
    south: int = 0
    west: int = 0
    bound_limit: int = 0
    bound: tuple[int, int, int, int] = (0, 0, 0, 0)
    scope: Scope = ()

    def pack(self) -> bytes:
        *words, bound, scope = astuple(self)
        words += [*bound, *(value for level in scope for value in level)]
        words += [0, 0] * (MAX_BOUNDED_LEVELS - len(scope))
        return struct.pack(f"<{len(words)}I", *(word & 0xFFFFFFFF for word in words))

    @classmethod
    def unpack(cls, section: bytes) -> "Parameters":
        """Takes a section that the core has accepted."""
        plain = len(fields(cls)) - 2
        words = struct.unpack_from(f"<{plain + 4 + 2 * MAX_BOUNDED_LEVELS}I", section)
        parameters = cls(*words[:plain])
        a, b, c, d, *scope = words[plain:]
        parameters.bound = a, b, c, d
        parameters.scope = tuple(map(ScopeLevel, scope[::2], scope[1::2]))[: parameters.level_count]
        return parameters
