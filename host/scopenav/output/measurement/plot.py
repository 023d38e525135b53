"""Small plots as inline SVG, which page.css colours."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..page import text

_WIDTH, _HEIGHT = 480, 270
_LEFT, _RIGHT, _TOP, _BOTTOM = 58, 462, 12, 226
_MOST_TICKS = 7
_MARK_ROOM = 90


class Axis(NamedTuple):
    title: str
    base: int | None = None
    """Of a logarithmic axis. A linear one starts at 0."""


class Series(NamedTuple):
    name: str
    points: Sequence[tuple[float, float]]
    is_line: bool = False


def _scale(
    axis: Axis, values: Sequence[float], start: int, end: int
) -> tuple[Callable[[float], float], list[float]]:
    """Returns where a value lies on the page, and the ticks."""
    if base := axis.base:
        positive = [value for value in values if value > 0] or [1]
        low = math.floor(math.log(min(positive), base) + 1e-9)
        high = max(math.ceil(math.log(max(positive), base) - 1e-9), low + 1)
        stride = -(-(high - low) // _MOST_TICKS)

        def place(value: float) -> float:
            power = math.log(value, base) if value > 0 else low
            return start + (end - start) * (power - low) / (high - low)

        return place, [float(base) ** power for power in range(low, high + 1, stride)]
    top = max(max(values), 0) or 1
    power = 10.0 ** math.floor(math.log10(top) - 1)
    step = next(power * f for f in (1, 2, 5, 10, 20) if top / (power * f) < _MOST_TICKS)
    first, last = (math.floor(min(*values, 0) / step), math.ceil(top / step))
    ticks = [step * index for index in range(first, last + 1)]
    return lambda value: start + (end - start) * (value / step - first) / (last - first), ticks


def _label(style: str, x: float, y: float, content: str, turn: str = "") -> str:
    return f'<text class="{style}" x="{x:.1f}" y="{y:.1f}"{turn}>{text(content)}</text>'


def plot(
    title: str,
    across: Axis,
    up: Axis,
    series: Sequence[Series],
    mark: tuple[float, str] | None = None,
) -> str:
    """`mark` is a value across, and its name. Returns nothing if there are no points."""
    series = [each for each in series if each.points]
    points = [point for each in series for point in each.points]
    if not points:
        return ""
    xs, ys = ([point[index] for point in points] for index in (0, 1))
    x_of, x_ticks = _scale(across, [*xs, mark[0]] if mark else xs, _LEFT, _RIGHT)
    y_of, y_ticks = _scale(up, ys, _BOTTOM, _TOP)
    middle = (_TOP + _BOTTOM) / 2
    parts = [
        _label("middle", (_LEFT + _RIGHT) / 2, _HEIGHT - 8, across.title),
        _label("middle", 11, middle, up.title, f' transform="rotate(-90 11 {middle})"'),
    ]
    for tick in x_ticks:
        parts.append(f'<path class="grid" d="M{x_of(tick):.1f} {_TOP}V{_BOTTOM}"/>')
        parts.append(_label("middle", x_of(tick), _BOTTOM + 16, _number(tick)))
    for tick in y_ticks:
        parts.append(f'<path class="grid" d="M{_LEFT} {y_of(tick):.1f}H{_RIGHT}"/>')
        parts.append(_label("end", _LEFT - 6, y_of(tick) + 4, _number(tick)))
    if mark:
        x = x_of(mark[0])
        parts.append(f'<path class="mark" d="M{x:.1f} {_TOP}V{_BOTTOM}"/>')
        side, gap = ("start", 6) if x < _RIGHT - _MARK_ROOM else ("end", -6)
        parts.append(_label(side, x + gap, _TOP + 22, mark[1]))
    keys = []
    for index, each in enumerate(series):
        places = [f"{x_of(x):.1f} {y_of(y):.1f}" for x, y in each.points]
        dots = "".join(f"M{place}h0" for place in places)
        line = f'<polyline points="{" ".join(places)}"/>' * each.is_line
        parts.append(f'<g class="series-{index}">{line}<path class="dots" d="{dots}"/></g>')
        keys.append(f'<span class="key series-{index}">{text(each.name)}</span>' * bool(each.name))
    return (
        f"<figure><figcaption><b>{text(title)}</b>{''.join(keys)}</figcaption>"
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{text(title)}">'
        f"{''.join(parts)}</svg></figure>"
    )


def _number(value: float) -> str:
    for size, letter in (1e6, "M"), (1e3, "k"):
        if value >= 10 * size and not value % size:
            return f"{value / size:,.0f}{letter}"
    return f"{value:,.10g}"
