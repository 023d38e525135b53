"""Opens serial ports, for boards and for receivers."""

import errno
import os
from typing import TYPE_CHECKING

from .errors import DeviceError

if TYPE_CHECKING:
    import serial


def open_serial(url: str, baud: int, timeout_s: float, what: str) -> "serial.SerialBase":
    """Opens any port name or pyserial URL. Two readers would each get half, so it locks it."""
    import serial

    try:
        port: serial.SerialBase = serial.serial_for_url(
            url, baud, timeout=timeout_s, exclusive=True
        )
    except (OSError, ValueError, TypeError) as error:
        raise DeviceError(f"{url}: cannot open {what}: {port_failure(error)}") from error
    return port


def port_failure(error: BaseException) -> str:
    # pyserial wraps the system's error in a sentence that repeats the port.
    inner = error.__context__ or error
    number = next(iter(inner.args), None)
    if number == errno.EACCES:
        return "permission denied; on Linux, join the group 'dialout'"
    if number in (errno.EAGAIN, errno.EBUSY):
        return "another program is using it"
    if number == errno.ENOTTY:
        return "it is not a serial port"
    if isinstance(number, int) and number > 0:
        return os.strerror(number)
    if isinstance(inner, TypeError):
        return "the URL needs a host and a port, as in socket://127.0.0.1:5000"
    return str(inner)
