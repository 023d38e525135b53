"""Stands in for the ESP32 port's classes. The receiver plays track.nmea."""


class SDCard:
    def __init__(self, slot=1, *, sck=None, miso=None, mosi=None, cs=None):
        assert slot in (2, 3)  # those for SPI


class UART:
    def __init__(self, number, baudrate=9600, *, tx=None, rx=None, rxbuf=256):
        assert baudrate == 9600
        self._track = open("track.nmea", "rb")  # noqa: PTH123, SIM115
        self._is_quiet = False

    def read(self):
        self._is_quiet = not self._is_quiet
        if self._is_quiet:
            return None
        if data := self._track.read(37):
            return data
        raise EOFError  # a real one has no end
