"""The one family of errors that scopenav raises on purpose."""


class ScopenavError(Exception):
    """A failure whose message is meant for the user: it names the file, the place and the cause."""

    exit_status = 2


class InputError(ScopenavError):
    """A file, option or position that cannot be used."""


class DeviceError(ScopenavError):
    """A board, serial link, emulator or toolchain that does not do its part."""
