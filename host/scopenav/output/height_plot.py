"""A route's heights against its distance, as SVG."""

import math

import numpy as np

from ..routing.route import Route
from .directions import format_distance

_WIDTH, _HEIGHT, _LEFT, _TOP, _BOTTOM = 288, 110, 46, 8, 18
_LEAST_RANGE_M = 40
"""So that a flat ride looks flat."""


def plot_heights(route: Route) -> str:
    """Returns nothing for a route without heights."""
    if route.heights is None or not route.distance_m:
        return ""
    along, heights = np.array(route.distances), np.array(route.heights)
    span = max(np.ptp(heights), _LEAST_RANGE_M)
    power = 10 ** math.floor(math.log10(span / 3))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= span / 3)
    low = math.floor(heights.min() / step) * step
    high = math.ceil(max(heights.max(), low + _LEAST_RANGE_M) / step) * step
    base = _HEIGHT - _BOTTOM
    scale = (base - _TOP) / (high - low)

    x = np.round(_LEFT + along / route.distance_m * (_WIDTH - _LEFT), 1)
    corners = dict.fromkeys(
        f"{a:g},{base - (b - low) * scale:.1f}" for a, b in zip(x, heights, strict=True)
    )
    line = " ".join(corners)
    levels = "".join(
        f'<path class="level" d="M{_LEFT} {y:.1f}H{_WIDTH}"/>'
        f'<text x="{_LEFT - 5}" y="{y + 3.5:.1f}" text-anchor="end">{level:,} m</text>'
        for level in range(low, high + 1, step)
        for y in [base - (level - low) * scale]
    )
    label = f"Profile: lowest {heights.min():,.0f} m, highest {heights.max():,.0f} m"
    return (
        f'<svg class="profile" viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{label}">'
        f'{levels}<polygon points="{_LEFT},{base} {line} {_WIDTH},{base}"/>'
        f'<polyline points="{line}"/><text x="{_LEFT}" y="{_HEIGHT - 4}">0</text>'
        f'<text x="{_WIDTH}" y="{_HEIGHT - 4}" text-anchor="end">'
        f"{format_distance(route.distance_m)}</text></svg>"
    )
