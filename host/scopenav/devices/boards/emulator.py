"""Runs a board in a child process, with its serial port on loopback."""

import contextlib
import ctypes
import importlib.util
import json
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Self

from ...base.errors import DeviceError, InputError
from ...base.files import StrPath, write_atomically
from .board import ERASED, Board, find_program
from .firmware import Firmware
from .formats import firmware_for
from .storage import check_fits, claim_file, first_content, stand_in_for_card

_LOOPBACK = "127.0.0.1"
_BOOT_TIMEOUT_S = 10
_BOOT_POLL_S = 0.005
_END_POLL_S = 0.1
_STOP_TIMEOUT_S = 10
_PR_SET_PDEATHSIG = 1
_NVIC_ENABLE = 0xE000E100


def _die_with_parent() -> Callable[[], None] | None:
    """Returns what a child must run so that it ends even if this process is killed outright."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)


class Emulator:
    """A running board. Use `emulate` to get one, as a context manager."""

    url: str
    """The serial port, for pyserial."""

    def __init__(self, board: Board, storage: Path) -> None:
        self._board = board
        self._storage = storage
        self._cleanup = contextlib.ExitStack()
        self._scratch = Path(self._cleanup.enter_context(tempfile.TemporaryDirectory()))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def kill(self) -> None:
        """Cuts the power."""
        self._process.kill()
        self._process.wait()

    def wait(self) -> None:
        """Blocks until the emulator ends by itself, which is a failure."""
        # On Windows, Ctrl-C ends a sleep but not a wait.
        while self._process.poll() is None:
            time.sleep(_END_POLL_S)
        raise self._failure()

    def _start(self, firmware: Firmware, options: Sequence[str]) -> None:
        raise NotImplementedError

    def _ask_to_stop(self) -> None:
        """Does whatever must come before the child's standard input is closed."""

    def _spawn(self, command: Sequence[StrPath]) -> None:
        with (self._scratch / "errors").open("wb") as errors:
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
                bufsize=0,
                start_new_session=True,  # Ctrl-C must reach us first, to save the storage
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # on Windows
                preexec_fn=_die_with_parent(),
            )
        self._cleanup.enter_context(self._process)
        self._cleanup.callback(self.kill)

    def _stop(self) -> None:
        if self._process.poll() is None:
            self._ask_to_stop()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.communicate(timeout=_STOP_TIMEOUT_S)

    def _read_line(self) -> bytes:
        assert self._process.stdout
        if line := self._process.stdout.readline():
            return line
        raise self._failure()

    def _failure(self) -> DeviceError:
        status = self._process.wait()
        lines = (self._scratch / "errors").read_text(errors="replace").splitlines()
        cause = "; ".join(lines[-2:]) or f"exit status {status}"
        return DeviceError(f"the emulator of {self._board.name} stopped: {cause}")


class _Qemu(Emulator):
    def _start(self, firmware: Firmware, options: Sequence[str]) -> None:
        board = self._board
        program = find_program("qemu-system-arm", apt="qemu-system-arm", brew="qemu")
        if board.qemu_drive:
            path = str(self._storage.resolve()).replace(",", ",,")
            options = [*options, "-drive", f"if={board.qemu_drive},format=raw,file={path}"]
        else:
            firmware = Firmware(firmware.code, self._storage.read_bytes()[board.storage_offset :])
        (self._scratch / "flash").write_bytes(firmware.flat(board))
        self._spawn(
            [
                *(program, "-M", board.qemu_machine, "-kernel", self._scratch / "flash"),
                *("-display", "none", "-monitor", "none", "-nic", "none", "-qmp", "stdio"),
                *("-serial", f"tcp:{_LOOPBACK}:0,server=on,wait=off,nodelay=on", *options),
            ]
        )
        self._read_line()  # the greeting
        self._command("qmp_capabilities")
        ports = re.findall(rf"tcp:{_LOOPBACK}:(\d+)", str(self._command("query-chardev")))
        self._wait_until_listening()
        self.url = f"socket://{_LOOPBACK}:{ports[0]}"

    def _wait_until_listening(self) -> None:
        """Waits for the firmware to enable its serial interrupt, which ends its start.

        A byte that comes sooner makes QEMU stop watching the port, and a read of the card can
        swallow the signal to watch it again. The board then stays deaf for good.
        """
        word, bit = divmod(self._board.serial_irq, 32)
        look = {"command-line": f"x /1xw {_NVIC_ENABLE + 4 * word:#x}"}
        deadline = time.monotonic() + _BOOT_TIMEOUT_S  # a user's own firmware may poll its UART
        while time.monotonic() < deadline:
            found = re.search(r": (0x\w+)", self._command("human-monitor-command", **look))
            if found and int(found[1], 16) >> bit & 1:
                return
            time.sleep(_BOOT_POLL_S)

    def _command(self, name: str, **arguments: object) -> Any:
        """Runs a command of QEMU's machine protocol."""
        assert self._process.stdin
        with contextlib.suppress(OSError):  # the read below tells why
            self._process.stdin.write(
                json.dumps({"execute": name, "arguments": arguments}).encode()
            )
        while "event" in (answer := json.loads(self._read_line())):
            pass
        if "error" in answer:
            raise DeviceError(f"QEMU refused {name}: {answer['error'].get('desc')}")
        return answer["return"]

    def _ask_to_stop(self) -> None:
        board = self._board
        self._command("stop")  # which also flushes the drive
        if not board.qemu_drive:
            # QEMU keeps internal flash in memory alone.
            dump = self._scratch / "dump"
            where = {"val": board.flash_address, "size": board.flash_bytes}
            self._command("memsave", **where, filename=str(dump), **{"cpu-index": 0})
            write_atomically(self._storage, dump.read_bytes())
        with contextlib.suppress(DeviceError):  # QEMU may be gone before it has answered
            self._command("quit")


class _Rp2040(Emulator):
    def _start(self, firmware: Firmware, options: Sequence[str]) -> None:
        if not importlib.util.find_spec("rp2040py"):
            raise DeviceError("rp2040py is missing; install it with: pip install 'rp2040py~=0.3.6'")
        code = self._scratch / "code"
        code.write_bytes(firmware.code.ljust(self._board.storage_offset, ERASED))
        script = Path(__file__).with_name("rp2040.py")
        self._spawn([sys.executable, "-P", script, code, self._storage])
        self.url = f"socket://{_LOOPBACK}:{int(self._read_line())}"


def emulate(
    board: Board,
    storage: StrPath,
    *,
    firmware: Firmware | None = None,
    image: bytes | None = None,
    qemu_options: Sequence[str] = (),
) -> Emulator:
    """Starts a board on a storage file, which is created if it is missing, or on a card's image.

    Without `firmware`, the ready one runs, or it is compiled first. `image`, or else a map that is
    embedded in the firmware, replaces the storage's maps.
    """
    kind = {"qemu": _Qemu, "rp2040py": _Rp2040}.get(board.emulator)
    if not kind:
        raise InputError(f"{board.folder / 'board.toml'}: 'emulator' is not qemu or rp2040py")
    firmware = firmware or firmware_for(board)
    maps = b"" if image is None else first_content(board, image)
    if not board.storage_is_card:
        check_fits(board, image or b"", maps, board.storage_bytes)
        firmware, maps = Firmware(firmware.code, b""), maps or firmware.maps
    with contextlib.ExitStack() as on_failure:
        emulator = on_failure.enter_context(kind(board, Path(storage)))
        if board.storage_is_card and not maps:
            emulator._storage = stand_in_for_card(Path(storage), emulator._scratch)
        emulator._cleanup.enter_context(claim_file(board, emulator._storage, maps))
        emulator._start(firmware, qemu_options)
        emulator._cleanup.callback(emulator._stop)
        on_failure.pop_all()
    return emulator
