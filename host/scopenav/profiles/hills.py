"""Published models of how a grade, as rise over run, changes a traveller's pace."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_GRAVITY = 9.81
_AIR_DENSITY = 1.2
_KMH = 3.6


@dataclass(frozen=True)
class Rider:
    """The balance of Martin and others (1998), at a steady speed in still air."""

    power: float = 100
    """In watts, at the wheel."""
    mass: float = 90
    drag: float = 0.6
    """The drag area, in square metres."""
    rolling: float = 0.008
    top: float = 35
    """The speed at which the rider brakes, in km/h."""
    penalty: float = 1

    def pace(self, grade: Floats) -> Floats:
        """Returns the seconds for a metre on the map."""
        slant = np.hypot(1, grade)
        resistance = self.mass * _GRAVITY * (self.rolling + grade) / slant
        # The power that a speed needs crosses the rider's once, so halving finds it.
        low, high = np.zeros_like(grade), np.full_like(grade, self.top / _KMH)
        for _ in range(40):
            speed = (low + high) / 2
            needed = speed * (resistance + _AIR_DENSITY * self.drag * speed * speed / 2)
            low, high = np.where(needed < self.power, (speed, high), (low, speed))
        pace: Floats = slant / high
        return pace


@dataclass(frozen=True)
class Walker:
    """Tobler's hiking function (1993)."""

    top: float = 6
    """In km/h, at the best grade."""
    best_grade: float = -0.05
    steepness: float = 3.5
    penalty: float = 1

    def pace(self, grade: Floats) -> Floats:
        """Returns the seconds for a metre on the map."""
        pace: Floats = _KMH / self.top * np.exp(self.steepness * np.abs(grade - self.best_grade))
        return pace


HillModel = Rider | Walker
