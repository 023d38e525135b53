"""The process that emulates a Pico: rp2040.py CODE STORAGE.

It prints the loopback port of UART0, and runs until its standard input is closed.
"""

import contextlib
import mmap
import os
import select
import socket
import sys
import threading
from pathlib import Path

from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.rp2040 import RP2040
from rp2040py.utils.logging import ConsoleLogger, LogLevel

_NANOSECONDS_PER_CYCLE = 8
_SLICE = range(200)  # instructions between looks at the clock and the UART
_SLICES_PER_POLL = range(20)
_POLLS_TO_START = range(10_000)  # a user's own firmware may never sleep


class _Pico:
    def __init__(self, code: bytes, storage: mmap.mmap) -> None:
        self._chip = RP2040()
        self._chip.logger = ConsoleLogger(LogLevel.ERROR)
        self._chip.load_bootrom(BOOTROM_B1)  # and the CPU starts there, as at power-on
        self._chip.flash[: len(storage)] = code + storage[len(code) :]
        self._storage = storage
        self._stored = slice(len(code), len(storage))
        self._was_changed = False
        # The flash's select line moves only for erasing and programming.
        self._chip.qspi[1].add_listener(self._note_change)
        self.to_board = bytearray()
        self.from_board = bytearray()
        self._chip.uart[0].on_byte = self.from_board.append

    def _note_change(self, *_: object) -> None:
        self._was_changed = True

    @property
    def is_idle(self) -> bool:
        is_asleep: bool = self._chip.core.waiting
        return is_asleep and not self.to_board and self._chip.uart[0].rx_fifo.empty

    def run(self) -> None:
        core, uart = self._chip.core, self._chip.uart[0]
        execute = core.execute_instruction
        for _ in _SLICES_PER_POLL:
            if self.is_idle:
                break
            core.waiting = False
            while self.to_board and uart.enabled and not uart.rx_fifo.full:
                uart.feed_byte(self.to_board.pop(0))
            cycles = 0
            for _ in _SLICE:
                cycles += execute()
                if core.waiting:
                    break
            self._chip.clock.tick(cycles * _NANOSECONDS_PER_CYCLE)
        # Before the reply leaves, so that what the board acknowledges survives a kill.
        if self._was_changed and self.from_board:
            self._storage[self._stored] = self._chip.flash[self._stored]
            self._was_changed = False


def _serve(pico: _Pico, client: socket.socket) -> None:
    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    while True:
        if select.select([client], [], [], None if pico.is_idle else 0)[0]:
            if not (received := client.recv(4096)):
                return
            pico.to_board += received
        pico.run()
        if pico.from_board:
            client.sendall(pico.from_board)
            pico.from_board.clear()


def _exit_with_input() -> None:
    sys.stdin.buffer.read()
    os._exit(0)


def main(code: str, storage: str) -> None:
    threading.Thread(target=_exit_with_input, daemon=True).start()
    with Path(storage).open("r+b") as file, socket.create_server(("127.0.0.1", 0)) as server:
        pico = _Pico(Path(code).read_bytes(), mmap.mmap(file.fileno(), 0))
        # A board that unpacks its code is silent for longer than a host waits.
        for _ in _POLLS_TO_START:
            if not pico.is_idle:
                pico.run()
        print(server.getsockname()[1], flush=True)
        while True:
            with server.accept()[0] as client, contextlib.suppress(ConnectionError):
                _serve(pico, client)


if __name__ == "__main__":
    main(*sys.argv[1:])
