"""Compiles the harnesses in this folder, with the product's C, under ASan and UBSan."""

import fcntl
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from scopenav._core import lib
from scopenav.routing.planner import STATUS_NAMES

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]

_FLAGS = [
    *("-O1", "-g", "-Wall", "-Wextra", "-Werror", "-fno-omit-frame-pointer"),
    *("-fsanitize=address,undefined", "-fno-sanitize-recover=all"),
    "-DSNAV_PRIVATE=",  # the parts are compiled apart, each with its own instrumentation
    *(f"-I{ROOT / folder}" for folder in ("csrc", "device/firmware", "device/navigator")),
    *(f"-I{ROOT}/device/firmware/{folder}" for folder in ("link", "storage")),
    *('-DBOARD_NAME="fuzzed"', "-DBOARD_TICKS_PER_SECOND=1000u"),
    *("-DBOARD_BLOCK_BYTES=1024u", "-DBOARD_PAYLOAD_BYTES=128u", "-DBOARD_HAS_CARD=1"),
]
_COUNTED = ["-Xclang", "-finstrument-function-entry-bare"]
_TRACED = ["-fsanitize-coverage=inline-8bit-counters,pc-table"]
# Tracing comparisons finds keywords and commands. In packed bits it finds nothing, slowly.
_COMPARED = ["-fsanitize-coverage=trace-cmp"]

_STATUSES = STATUS_NAMES | {
    lib.SNAV_OK: "ok",
    lib.SNAV_NOT_AN_IMAGE: "not_an_image",
    lib.SNAV_CANCELLED: "cancelled",
    lib.SNAV_BAD_CALL: "bad_call",
}


def has_runtime():
    """Debian packages clang's sanitizers apart from it."""
    command = ["clang", "-fsanitize=address,fuzzer", "-xc", "-", "-o", "/dev/null"]
    source = b"int LLVMFuzzerTestOneInput(void) { return 0; }"
    return subprocess.run(command, input=source, capture_output=True).returncode == 0


def _units(name):
    """Yields each source of a harness, with the flags that it has beyond the common ones."""
    if name == "fuzz_journal":
        yield ROOT / "device/journal/scopenav_journal.c", _COUNTED + _TRACED
        yield ROOT / "device/firmware/storage/crc32.c", []
    for source in ROOT.glob("csrc/*/*.c"):
        if source.parent.name == "builder":
            continue
        if source.name == "checksum.c":
            yield source, []
        elif source.name == "nmea.c":
            yield source, _COUNTED + _TRACED + _COMPARED
        else:
            yield source, _COUNTED + _TRACED
    if name == "fuzz_link":
        for source in (
            *ROOT.glob("device/firmware/link/*.c"),
            *ROOT.glob("device/firmware/storage/*.c"),
        ):
            yield source, [] if source.name == "crc32.c" else _COUNTED + _TRACED + _COMPARED
    if name == "fuzz_files":
        yield ROOT / "device/firmware/storage/card.c", _COUNTED + _TRACED + _COMPARED
    if name in ("fuzz_link", "fuzz_files"):
        for source in ROOT.glob("device/fat/*.c"):
            yield source, _COUNTED + _TRACED + _COMPARED
    if name == "fuzz_land":
        yield ROOT / "device/navigator/scopenav_navigator.c", _COUNTED + _TRACED
    if name == "fuzz_lettering":
        stand_ins = (
            "-Dsnav_read_section=fuzzed_section",
            "-Dsnav_course_glyphs=fuzzed_course_glyphs",
        )
        for source in ROOT.glob("device/navigator/paint/*.c"):
            yield source, [*_COUNTED, *_TRACED, *stand_ins]
    if name == "sweep":
        yield HERE / "journey.c", []
    if name in ("fuzz_image", "fuzz_atlas"):
        yield HERE / "browse.c", []
    yield HERE / "rig.c", []
    yield HERE / f"{name}.c", []


def harness(name, folder, flags=()):
    """Returns the program made from `name`.c. What `folder` holds already is used again."""
    folder.mkdir(parents=True, exist_ok=True)
    program = folder / name
    clang = ["clang", *_FLAGS, *flags]
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if program.exists():
            return program
        objects = []
        for source, own in _units(name):
            objects.append(folder / f"{source.parent.name}-{source.stem}.o")
            if not objects[-1].exists():
                subprocess.run([*clang, *own, "-c", source, "-o", objects[-1]], check=True)
        fuzzer = ["-fsanitize=fuzzer"] if name.startswith("fuzz_") else []
        subprocess.run([*clang, *fuzzer, *objects, "-lm", "-o", program], check=True)
    return program


def sweep(program, fault, trips, image, other=None, images_a_trip=0):
    """Runs sweep.c. Returns how many journeys ended with each (stage, status)."""
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "image"), Path(folder, "other")
        paths[0].write_bytes(image)
        paths[1].write_bytes(other or image)
        command = [program, fault, str(trips), *paths, str(images_a_trip)]
        result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    rows = map(str.split, result.stdout.splitlines())
    return Counter({(stage, _STATUSES[int(status)]): int(count) for stage, status, count in rows})
