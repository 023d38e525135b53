"""What the micro:bit's small stack and serial buffer must be enough for."""

import contextlib
import re
import subprocess
from pathlib import Path

from comparing import PATIENCE_S, answer, sample_pairs

import scopenav
from scopenav.devices.boards.emulator import emulate
from scopenav.devices.boards.firmware import compile_elf, from_elf
from scopenav.devices.link import Device
from scopenav.devices.link.protocol import BAUD

SHIFT = 6  # with -icount, an instruction takes 2^SHIFT ns
CYCLES_AN_INSTRUCTION = 1.6  # a Cortex-M0 takes 2 for a load or store, and 3 for a branch
INTERRUPT_BYTES = 64


def test_the_serial_buffer_outlasts_each_step_and_the_stack_holds(
    arm_compiler, emulated, real_image, tmp_path
):
    board, image = emulated("microbit"), real_image("monaco")
    probe = [str(Path(__file__).with_name("longest_step.c")), "-Wl,--wrap=app_work"]
    (tmp_path / "elf").write_bytes(elf := compile_elf(board, flags=probe))
    symbols = subprocess.check_output(["arm-none-eabi-nm", "-S", tmp_path / "elf"], text=True)
    longest_step = int(re.search(r"(\w+) \w+ B longest_step", symbols)[1], 16)
    buffer_bytes = int(re.search(r"(\w+) b received", symbols)[1], 16) - 4

    options = {"image": image.read_bytes(), "qemu_options": ["-icount", f"shift={SHIFT}"]}
    with (
        emulate(board, tmp_path / "flash", firmware=from_elf(elf), **options) as emulator,
        Device(emulator.url, timeout=PATIENCE_S) as device,
    ):
        followed = 0
        for start, target in sample_pairs(image, 12)[::2]:
            points = answer(device, start, target).get("points", [])
            with contextlib.suppress(scopenav.RouteError):
                follower = device.follow(target)
                for point in points[:5] + points[-5:]:
                    follower.update(point)
                followed += bool(points)
            if points:
                answer(device, start, target, blocked=[points[len(points) // 2]])
                with contextlib.suppress(scopenav.RouteError):
                    follower = device.follow(target)
                    follower.update(points[0])
                    follower.block_ahead()
                    follower.update(points[1])
        assert followed >= 4, "failed queries would say nothing of the longest step"

        def words(address, count):
            look = {"command-line": f"x /{count}xw {address:#x}"}
            dump = emulator._command("human-monitor-command", **look)
            return [int(word, 16) for word in re.findall(r" 0x(\w+)", dump)]

        (ticks,) = words(longest_step, 1)
        assert not any(words(board.ram_address, INTERRUPT_BYTES // 4))
    instructions = ticks / board.ticks_per_second * 1e9 / 2**SHIFT
    seconds = instructions * CYCLES_AN_INSTRUCTION / board.ticks_per_second
    assert 0.001 < seconds < buffer_bytes * 10 / BAUD
