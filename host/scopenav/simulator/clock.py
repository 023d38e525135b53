"""When each fix of a simulated ride comes."""

_DAY_S = 86_400
_LONGEST_STEP_S = 6 * 3600
FIXED_START_S = 1_748_772_000
"""1 June 2025 at 10:00 UTC, for frames that must be the same in every run."""


class Clock:
    """Goes by a track's own times where it has them, and otherwise by a second a fix."""

    def __init__(self, start_s: float = FIXED_START_S) -> None:
        self.time_s = start_s - 1
        self._has_ticked = False

    def tick(self, time_of_day: str | None = None, time_s: float | None = None) -> int:
        """Moves on to the next fix, and returns the milliseconds since the last."""
        before = self.time_s
        if time_s is None and time_of_day is not None:
            hours, minutes, seconds = map(float, time_of_day.split(":"))
            ahead = (3600 * hours + 60 * minutes + seconds - before) % _DAY_S
            time_s = before + ahead - _DAY_S * (ahead > _DAY_S / 2)
        self.time_s = before + 1 if time_s is None else time_s
        step_s = self.time_s - before
        # A planner may give all of its points one time, and a receiver's clock may jump.
        if not (self._has_ticked and 0 < step_s <= _LONGEST_STEP_S):
            step_s = 1
        self._has_ticked = True
        return round(1000 * step_s)
