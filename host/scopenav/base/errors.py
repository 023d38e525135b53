"""The one family of errors that scopenav raises on purpose."""

from .stats import Stats


class ScopenavError(Exception):
    """A failure whose message is meant for the user: it names the file, the place and the cause."""

    exit_status = 2


class InputError(ScopenavError):
    """A file, option or position that cannot be used."""


class DeviceError(ScopenavError):
    """A board, serial link, emulator or toolchain that does not do its part."""


class RouteError(ScopenavError):
    """A query that ended without a route. The engine is ready for the next one."""

    def __init__(self, status: str, message: str, stats: Stats | None = None) -> None:
        super().__init__(message)
        self.status = status
        """`no_route`, `out_of_memory`, `no_road_nearby`, `corrupt_image`, `io_error`,
        `no_such_vertex`, `cost_overflow`, `no_detour` or `not_searchable`."""
        self.stats = stats
        """What the query did until then."""
        bad_inputs = "corrupt_image", "io_error", "no_such_vertex", "not_searchable"
        self.exit_status = 2 if status in bad_inputs else 1
